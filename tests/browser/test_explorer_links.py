"""The explorer's address: shared, cut off, reloaded and gone back to."""

from urllib.parse import parse_qsl, urlencode, urlsplit

import pytest
from playwright.sync_api import expect

from tests.browser.explorer import (
    EXAMPLE,
    EXPLORER,
    assert_shows,
    box,
    enter,
    part,
    problem,
)
from tests.browser.reader import DESKTOP, PHONE


@pytest.mark.parametrize("host", ["served", "file"])
def test_address_brings_back_the_settings_and_the_path(new_reader, host):
    page = new_reader(host).open(EXPLORER)
    settings = dict(zip(EXAMPLE, [12.5, 1 / 3, 2, 0.75, 3e21, 1e-7, 7], strict=True))
    for name, number in settings.items():
        box(page, name).fill(repr(number).replace(".", ","))
    part(page, "another").click()
    link = part(page, "link").input_value()
    expect(page).to_have_url(link)
    assert {k: float(v) for k, v in parse_qsl(urlsplit(link).query)} == settings | {"seed": 2}
    path = part(page, "path").inner_html()
    page.goto("about:blank")
    page.goto(link)
    assert {name: float(box(page, name).input_value()) for name in settings} == settings
    assert part(page, "path").inner_html() == path
    assert_shows(page, **settings)


@pytest.mark.parametrize(("theme", "viewport"), [("light", PHONE), ("dark", DESKTOP)])
def test_text_from_the_address_stays_text_and_is_named_legibly(new_reader, theme, viewport):
    markup = '"><b id="injected">bold</b>'
    query = {"capacity": markup, "seed": markup, markup: "1", "empty": "1,000", "holding": "2"}
    reader = new_reader("served", viewport)
    reader.choose_theme(theme)
    page = reader.open(f"{EXPLORER}?{urlencode(query)}")
    expect(box(page, "capacity")).to_have_value(markup)
    expect(page.locator("#injected")).to_have_count(0)
    expect(problem(page, "capacity")).to_contain_text("Capacity must be a number")
    expect(problem(page, "empty")).to_contain_text("Which do you mean?")
    assert "injected" not in part(page, "python").inner_text() + part(page, "link").input_value()
    assert reader.serious_findings("#explorer-app") == []
    enter(page, "capacity", "8")
    enter(page, "empty", "30")
    assert_shows(page, capacity=8, empty=30, holding=2)
    assert reader.errors == []


RELEASED_LINK = (
    "?capacity=1200&threshold=876.13741675043&demand_rate=2.723&visit_rate=0.125"
    "&empty=3e21&holding=1e-7&delivery=60&seed=7"
)


def in_boxes(page):
    return {name: float(box(page, name).input_value()) for name in EXAMPLE}


def in_address(page):
    given = dict(parse_qsl(urlsplit(page.evaluate("location.href")).query))
    return {name: float(given[name]) for name in EXAMPLE}


def test_a_link_from_a_release_opens_with_no_warning(new_reader):
    page = new_reader(locale="de-DE").open(EXPLORER + RELEASED_LINK)
    assert_shows(page, **in_address(page))
    assert part(page, "link").input_value().endswith(RELEASED_LINK)
    expect(page.locator("#explorer-app .notice:visible")).to_have_count(0)


def test_a_link_that_is_cut_off_says_what_was_filled_in(new_reader):
    reader = new_reader()
    page = reader.open(EXPLORER + RELEASED_LINK.partition("&holding")[0])
    expect(part(page, "filled")).to_contain_text(": holding cost 1, delivery cost 0.")
    enter(page, "holding", "2")
    expect(part(page, "filled")).to_contain_text(": delivery cost 0.")
    part(page, "reset").click()
    expect(part(page, "filled")).to_be_hidden()

    reader.open(EXPLORER + RELEASED_LINK.partition("0&seed")[0])
    expect(part(page, "filled")).to_contain_text("last number")
    reader.open(f"{EXPLORER}?highlight=cost")
    expect(part(page, "filled")).to_be_hidden()


def test_a_link_with_a_bad_entry_stays_in_the_address_until_it_is_corrected(new_reader):
    page = new_reader().open(EXPLORER + RELEASED_LINK.replace("=60", "=6o"))
    enter(page, "holding", "2")
    assert "holding=2&delivery=6o" in page.evaluate("location.search")
    enter(page, "delivery", "60")
    assert in_address(page) == in_boxes(page)


@pytest.mark.parametrize("invalid", ["7x", "1.200", ""])
def test_valid_entries_survive_a_reload_while_another_is_invalid(new_reader, invalid):
    page = new_reader().open(EXPLORER)
    enter(page, "empty", "30")
    enter(page, "empty", invalid)
    enter(page, "capacity", "25")
    enter(page, "holding", "1/4")
    page.reload()
    assert in_boxes(page) == EXAMPLE | {"capacity": 25, "empty": 30, "holding": 0.25}


def test_a_threshold_above_the_capacity_is_still_marked_after_a_reload(new_reader):
    page = new_reader().open(EXPLORER)
    enter(page, "capacity", "3")
    page.reload()
    assert in_boxes(page) == EXAMPLE | {"capacity": 3}
    expect(problem(page, "threshold")).not_to_be_empty()


# The text that the reader sees in each box, and whether all of that text fits.
VISIBLE = """() => [...document.querySelectorAll(".control")].map((control) => {
    const shown = control.querySelector(".short-value:not([hidden])")
        ?? control.querySelector("input");
    return [shown.value ?? shown.textContent, shown.scrollWidth <= shown.clientWidth];
})"""


@pytest.mark.parametrize("viewport", [PHONE, DESKTOP], ids=["phone", "desktop"])
def test_the_size_of_every_value_from_a_link_can_be_seen(new_reader, viewport):
    values = [123456789.5, 1.2345678e-100, 900000000, 0.000123456, 8.8888e48, 0.03 / 365, 60]
    settings = dict(zip(EXAMPLE, values, strict=True))
    page = new_reader("served", viewport).open(f"{EXPLORER}?{urlencode(settings)}")
    for value, (text, fits) in zip(values, page.evaluate(VISIBLE), strict=True):
        assert fits, text
        assert float(text.removeprefix("≈")) == pytest.approx(value, rel=0.25, abs=0)
        assert text.startswith("≈") == (float(text.removeprefix("≈")) != value)
    assert in_boxes(page) == settings
    assert_shows(page, **settings)
    box(page, "holding").click()
    expect(page.locator("#explorer-holding ~ .short-value")).to_be_hidden()


def test_the_address_and_the_controls_agree_after_back_and_reload(new_reader):
    reader = new_reader()
    page = reader.open(EXPLORER)

    def assert_both_have(capacity):
        expect(box(page, "capacity")).to_have_value(str(capacity))
        assert in_address(page) == in_boxes(page) == EXAMPLE | {"capacity": capacity}
        assert f"capacity={capacity}&" in part(page, "link").input_value()
        assert_shows(page, capacity=capacity)

    enter(page, "capacity", "20")
    page.evaluate("location.hash = 'the-settings'")
    enter(page, "capacity", "30")
    page.go_back()
    assert_both_have(20)
    page.go_forward()
    assert_both_have(30)
    enter(page, "capacity", "40")
    page.reload()
    assert_both_have(40)
    enter(page, "capacity", "50")
    box(page, "capacity").press("x")
    page.goto(reader.base + "chapters/bibliography.html")
    page.go_back()
    assert_both_have(50)
