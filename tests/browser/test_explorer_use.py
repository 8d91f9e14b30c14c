"""Using the explorer: its sliders and buttons, printing it, and the page without JavaScript."""

import io

import numpy as np
import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.browser.explorer import (
    EXAMPLE,
    EXPLORER,
    assert_shows,
    box,
    enter,
    library,
    part,
    reset_page,  # noqa: F401 (the fixture `page`)
    result,
    slider,
)
from tests.browser.reader import DESKTOP, PHONE


@pytest.fixture(scope="module")
def reader(reading):
    with reading(permissions=["clipboard-read", "clipboard-write"]) as reader:
        reader.open(EXPLORER)
        yield reader


def test_starts_at_the_running_example_with_controls_and_charts_in_one_view(new_reader):
    page = new_reader("file", DESKTOP).open(EXPLORER)
    assert {name: float(box(page, name).input_value()) for name in EXAMPLE} == EXAMPLE
    expect(result(page, "best_threshold")).to_have_text("2.7228")
    for name in "model", "costs", "reset", "path", "law", "cost":
        expect(part(page, name)).to_be_in_viewport(ratio=0.9)
    expect(page.locator(".pictures")).to_be_hidden()


def test_the_top_says_that_visits_are_poisson_and_links_to_the_page_for_a_log(page):
    opening = page.locator("article h1 + p")
    expect(opening).to_contain_text("Poisson")
    expect(opening.locator("a")).to_have_attribute("href", "your-log.html")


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
    assert float(box(page, "threshold").input_value()) == float(f"{best:.5g}")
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


def test_results_say_which_threshold_they_are_for(page):
    yours, best = (page.locator(f".title:has-text('{one} =') + dl") for one in ("α", "α*"))
    expect(page.locator(".title:has([data-part=yours])")).to_contain_text("α = 4")
    for group, name in (yours, "p_empty"), (best, "best_p_empty"):
        assert f"P(empty)\n{library()[name]:.5g}" in group.inner_text()


@pytest.mark.parametrize(
    ("changes", "written"),
    [
        ({}, "2.7228"),
        ({"capacity": 1234.56789, "holding": 0}, "1234.56789"),  # not 1234.6, which is too high
        ({"capacity": 10.00009, "empty": 294.83}, "10"),
    ],
)
def test_the_optimal_threshold_is_written_with_few_digits(page, changes, written):
    for name, number in changes.items():
        enter(page, name, str(number))
    part(page, "best").click()
    expect(box(page, "threshold")).to_have_value(written)
    assert float(written) == pytest.approx(library(**changes)["best_threshold"], rel=5e-5)
    expect(result(page, "saving")).to_have_text("0")


def lightness_of_letters(sheet):
    for operands, operator in sheet.get_contents().operations:
        if operator == b"rg":
            lightness = sum(operands) / 3
        elif operator in (b"Tj", b"TJ"):
            yield lightness


@pytest.mark.parametrize(("theme", "viewport"), [("light", PHONE), ("dark", DESKTOP)])
def test_paper_has_the_readers_numbers_results_and_charts_in_dark_ink(new_reader, theme, viewport):
    reader = new_reader("file", viewport)
    reader.choose_theme(theme)
    page = reader.open(EXPLORER)
    enter(page, "capacity", "1234.56789")
    enter(page, "visit_rate", "1/30")
    chart = part(page, "path").inner_html()
    first = PdfReader(io.BytesIO(page.pdf(format="A4"))).pages[0]
    text = " ".join(first.extract_text().split())
    expected = library(capacity=1234.56789, visit_rate=1 / 30)
    for words in "1234.56789", "1/30", f"{expected['cost']:.5g}", f"{expected['best_cost']:.5g}":
        assert words in text
    assert "time t" in text and "stock level x" in text
    assert "Reset" not in text and "JavaScript" not in text
    assert np.quantile(list(lightness_of_letters(first)), 0.9) < 0.5  # α* has a white halo
    assert part(page, "path").inner_html() == chart


def test_pictures_are_shown_without_javascript(new_reader):
    reader = new_reader("file", java_script_enabled=False)
    page = reader.page
    page.goto(reader.base + EXPLORER)
    expect(page.locator("#explorer-app .interactive")).to_be_hidden()
    expect(page.locator(".pictures p")).to_be_visible()
    pictures = page.locator(".pictures img").all()
    assert len(pictures) == 3
    for picture in pictures:
        expect(picture).to_be_visible()
        assert picture.evaluate("image => image.naturalWidth") > 0
