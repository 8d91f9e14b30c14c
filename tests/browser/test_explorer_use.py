"""Using the explorer: typing, sliding, sharing, and doing without it."""

from urllib.parse import parse_qsl, urlencode, urlsplit

import pytest
from playwright.sync_api import expect

from tests.browser.explorer import (
    EXAMPLE,
    EXPLORER,
    box,
    library,
    part,
    problem,
    result,
    slider,
    value,
)
from tests.browser.reader import DESKTOP, PHONE


@pytest.fixture(scope="module")
def reader(reading):
    with reading(permissions=["clipboard-read", "clipboard-write"]) as reader:
        reader.open(EXPLORER)
        yield reader


@pytest.fixture
def page(reader):
    """One page for most tests, put back to the running example before each."""
    part(reader.page, "reset").dispatch_event("click")
    yield reader.page
    assert reader.errors == []


def enter(page, name, text):
    box(page, name).fill(text)
    box(page, name).press("Enter")


def assert_shows(page, **changes):
    assert value(page, "cost") == pytest.approx(library(**changes)["cost"], rel=1e-9)


def test_starts_at_the_running_example_with_controls_and_charts_in_one_view(new_reader):
    page = new_reader("file", DESKTOP).open(EXPLORER)
    assert {name: float(box(page, name).input_value()) for name in EXAMPLE} == EXAMPLE
    expect(result(page, "best_threshold")).to_have_text("2.7228")
    for name in "model", "costs", "reset", "path", "law", "cost":
        expect(part(page, name)).to_be_in_viewport(ratio=0.9)
    expect(page.locator(".pictures")).to_be_hidden()


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("2,5", 2.5),
        (" ,5 ", 0.5),
        ("0,125", 0.125),
        ("1234,567", 1234.567),
        ("1.000", 1),
        ("1,5E3", 1500),
        ("2e−3", 0.002),
        ("1,000,000", 1e6),
        ("1,000.5", 1000.5),
        ("1.000,5", 1000.5),
        ("12 000,5", 12000.5),
        ("-0", 0),
    ],
)
def test_reads_decimal_commas_and_grouped_digits(page, text, meant):
    box(page, "empty").fill(text)
    assert_shows(page, empty=meant)


@pytest.mark.parametrize("choice", ["1", "1000"])
def test_asks_about_an_ambiguous_comma(page, choice):
    box(page, "empty").fill("1,000")
    expect(problem(page, "empty")).to_contain_text("Which do you mean?")
    expect(problem(page, "empty").get_by_role("button")).to_have_text(["1", "1000"])
    assert_shows(page)
    problem(page, "empty").get_by_role("button", name=choice, exact=True).click()
    expect(problem(page, "empty")).to_be_empty()
    expect(box(page, "empty")).to_be_focused()
    assert_shows(page, empty=float(choice))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("capacity", "", "Capacity must be a number"),
        ("capacity", "0", "Capacity must be more than 0"),
        ("capacity", "1e999", "Capacity must be at most 1e50"),
        ("threshold", "11", "Threshold must be at most the capacity, 10"),
        ("threshold", "−1", "Threshold must be 0 or more"),
        ("demand_rate", "Infinity", "Demand rate must be a number"),
        ("demand_rate", "1e-999", "Demand rate must be at least 1e-50"),
        ("visit_rate", "0x10", "Visit rate must be a number"),
        ("empty", "1,2,3", "Empty cost must be a number"),
        ("holding", "1 2", "Holding cost must be a number"),
        ("delivery", "7 euros", "Delivery cost must be a number"),
    ],
)
def test_names_a_bad_entry_in_place_and_recovers(page, name, text, message):
    enter(page, name, text)
    expect(problem(page, name)).to_contain_text(message)
    expect(page.locator("[aria-invalid=true]")).to_have_id(f"explorer-{name}")
    expect(part(page, "stale")).to_be_visible()
    assert_shows(page)
    box(page, name).fill("5")
    expect(problem(page, name)).to_be_empty()
    expect(part(page, "stale")).to_be_hidden()
    assert_shows(page, **{name: 5})


def test_refuses_a_model_that_the_library_refuses(page):
    for name, text in {"capacity": "1e50", "visit_rate": "1e50", "demand_rate": "1e-3"}.items():
        enter(page, name, text)
    expect(problem(page, "visit_rate")).to_contain_text("from 1e-100 to 1e100, not 1e103")


def test_slider_follows_a_typed_value_beyond_its_range(page):
    enter(page, "capacity", "70000")
    assert_shows(page, capacity=70000)
    slider(page, "capacity").press("ArrowRight")
    expect(box(page, "capacity")).to_have_value("80000")
    assert_shows(page, capacity=80000)


def test_sliding_the_capacity_down_takes_the_threshold_with_it(page):
    slider(page, "capacity").press("Home")
    assert_shows(page, capacity=1, threshold=1)


def test_everything_works_by_keyboard(page):
    keys = page.keyboard
    box(page, "capacity").focus()
    for name, before in EXAMPLE.items():
        expect(box(page, name)).to_be_focused()
        keys.press("Tab")
        keys.press("ArrowRight")
        after = box(page, name).input_value()
        assert float(after) > before
        expect(slider(page, name)).to_have_attribute("aria-valuetext", after)
        expect(slider(page, name)).to_have_css("outline-style", "solid")
        keys.press("Tab")
    settings = {name: float(box(page, name).input_value()) for name in EXAMPLE}
    assert_shows(page, **settings)

    keys.press("Enter")  # the best threshold
    best = library(**settings)["best_threshold"]
    assert float(box(page, "threshold").input_value()) == pytest.approx(best, rel=1e-9)
    expect(result(page, "saving")).to_have_text("0")
    keys.press("Tab")
    keys.press("Space")  # reset
    assert_shows(page)
    for name in "link", "copy":
        keys.press("Tab")
        expect(part(page, name)).to_be_focused()
    keys.press("Tab")  # the theorem
    keys.press("Tab")
    expect(part(page, "another")).to_be_focused()


def test_another_path_changes_only_the_path_and_reset_brings_it_back(page):
    first, law = part(page, "path").inner_html(), part(page, "law").inner_html()
    part(page, "another").click()
    assert part(page, "path").inner_html() != first
    assert part(page, "law").inner_html() == law
    part(page, "reset").click()
    assert part(page, "path").inner_html() == first


def test_copies_the_link_or_selects_it_where_there_is_no_clipboard(page):
    part(page, "copy").click()
    expect(part(page, "copied")).to_have_text("Link copied.")
    link = part(page, "link").input_value()
    assert page.evaluate("navigator.clipboard.readText()") == link
    page.evaluate("Object.defineProperty(navigator, 'clipboard', { value: undefined })")
    part(page, "copy").click()
    expect(part(page, "copied")).to_have_text("Copy the selected link.")
    assert page.evaluate("getSelection().toString()") == link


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


def test_works_by_touch_on_a_phone(new_reader):
    page = new_reader("served", PHONE, has_touch=True, is_mobile=True).open(EXPLORER)
    slider(page, "threshold").tap()
    threshold = float(box(page, "threshold").input_value())
    assert threshold == pytest.approx(5, abs=0.3)
    assert_shows(page, threshold=threshold)
    for name in "path", "law", "cost":
        assert part(page, name).bounding_box()["width"] > 300
        for label in ".x-label", ".y-label", ".tick":
            size = part(page, name).locator(label).first.bounding_box()
            assert max(size["width"], size["height"]) >= 12


@pytest.mark.parametrize("without", ["JavaScript", "a screen"])
def test_pictures_stand_in(new_reader, without):
    reader = new_reader("file", java_script_enabled=without != "JavaScript")
    page = reader.page
    page.goto(reader.base + EXPLORER)
    if without == "a screen":
        page.emulate_media(media="print")
    expect(page.locator("#explorer-app .interactive")).to_be_hidden()
    expect(page.locator(".pictures p")).to_be_visible()
    pictures = page.locator(".pictures img").all()
    assert len(pictures) == 3
    for picture in pictures:
        expect(picture).to_be_visible()
        assert picture.evaluate("image => image.naturalWidth") > 0
