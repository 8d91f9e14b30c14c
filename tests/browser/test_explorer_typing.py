"""What a reader types into the explorer is used, or the explorer says what is wrong with it."""

import pytest
from playwright.sync_api import expect

from tests.browser.explorer import (
    EXPLORER,
    assert_shows,
    box,
    enter,
    part,
    problem,
    reset_page,  # noqa: F401 (the fixture `page`)
    slider,
)


@pytest.fixture(scope="module")
def reader(reading):
    with reading(locale="en-US") as reader:
        reader.open(EXPLORER)
        yield reader


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("2,5", 2.5),
        (" ,5 ", 0.5),
        ("0,125", 0.125),
        ("1234,567", 1234.567),
        ("2.723", 2.723),
        ("0.120", 0.12),
        ("1200.500", 1200.5),
        ("1.200e3", 1200),
        ("1.200.000", 1.2e6),
        ("1/30", 1 / 30),
        (" 2,5 / 1e2 ", 0.025),
        ("0/7", 0),
        ("1,5E3", 1500),
        ("2e−3", 0.002),
        ("1,000,000", 1e6),
        ("1,000.5", 1000.5),
        ("1.000,5", 1000.5),
        ("12 000,5", 12000.5),
        ("-0", 0),
    ],
)
def test_reads_decimal_commas_grouped_digits_and_fractions(page, text, meant):
    box(page, "empty").fill(text)
    assert_shows(page, empty=meant)


@pytest.mark.parametrize(
    ("text", "choices", "choice"),
    [
        ("1,000", ["1", "1000"], "1"),
        ("1,000", ["1", "1000"], "1000"),
        ("1.200", ["1.2", "1200"], "1200"),
        ("12.340", ["12.34", "12340"], "12.34"),
        ("3,285/365", ["0.009", "9"], "0.009"),
        ("1/1.000", ["1", "0.001"], "0.001"),
    ],
)
def test_asks_about_a_mark_that_may_stand_for_thousands(page, text, choices, choice):
    enter(page, "empty", text)
    expect(problem(page, "empty")).to_contain_text("Which do you mean?")
    expect(problem(page, "empty").get_by_role("button")).to_have_text(choices)
    assert_shows(page)
    problem(page, "empty").get_by_role("button", name=choice, exact=True).click()
    expect(problem(page, "empty")).to_be_empty()
    expect(box(page, "empty")).to_be_focused()
    assert_shows(page, empty=float(choice))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("capacity", "", "Capacity must be a number"),
        ("capacity", "0", "Capacity must be greater than 0"),
        ("capacity", "1e999", "Capacity must be at most 1e50"),
        ("threshold", "11", "Threshold must be at most the capacity, 10"),
        ("threshold", "−1", "Threshold must be at least 0"),
        ("demand_rate", "Infinity", "Demand rate must be a number"),
        ("demand_rate", "1e-999", "Demand rate must be at least 1e-50"),
        ("visit_rate", "0x10", "Visit rate must be a number"),
        ("empty", "1,2,3", "Shortage cost must be a number"),
        ("holding", "1 2", "Holding cost must be a number"),
        ("visit_rate", "1/0", "Visit rate must be a number"),
        ("visit_rate", "1/", "Visit rate must be a number"),
        ("visit_rate", "1/2/3", "Visit rate must be a number"),
        ("visit_rate", "1 1/2", "Visit rate must be a number"),
        ("visit_rate", "1/-2", "Visit rate must be greater than 0"),
        ("empty", "1e-300/1e300", "Shortage cost must be 0 or at least 1e-50"),
        ("empty", "1e999/1e999", "Shortage cost must be a number"),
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


@pytest.mark.parametrize(
    ("language", "asks"),
    [("de-AT", True), ("pt-BR", True), ("de-CH", False), ("es-MX", False), ("fr", False)],
)
def test_the_language_decides_whether_three_decimals_are_ambiguous(page, language, asks):
    read = """(language) => {
        Object.defineProperty(navigator, "language", { value: language, configurable: true });
        const found = Explorer.numbers.readings("2.723", true);
        delete navigator.language;
        return found;
    }"""
    assert page.evaluate(read, language) == ([2.723, 2723] if asks else [2.723])


def test_a_german_reader_is_asked_once_and_only_about_what_they_typed(new_reader):
    page = new_reader(locale="de-DE").open(f"{EXPLORER}?capacity=12.345&holding=1.200")
    settings = {"capacity": 12.345, "holding": 1.2}
    assert_shows(page, **settings)
    enter(page, "threshold", "2.723")
    problem(page, "threshold").get_by_role("button", name="2.723").click()
    enter(page, "empty", "30")
    assert_shows(page, **settings, threshold=2.723, empty=30)
    slider(page, "threshold").press("End")
    expect(box(page, "threshold")).to_have_value("12.345")
    assert_shows(page, **settings, threshold=12.345, empty=30)


@pytest.mark.parametrize("name", ["demand_rate", "visit_rate", "empty", "holding", "delivery"])
def test_a_rate_or_a_cost_asks_a_phone_for_a_keyboard_with_a_slash(page, name):
    expect(box(page, name)).to_have_attribute("inputmode", "text")


def test_the_rates_are_put_in_words(page):
    for name, text in {"capacity": "1200", "demand_rate": "25", "visit_rate": "1/30"}.items():
        box(page, name).fill(text)
    expect(page.locator("#explorer-visit_rate-meaning")).to_contain_text("between visits: 30")
    expect(page.locator("#explorer-demand_rate-meaning")).to_contain_text("a full stock lasts 48 ")
    box(page, "capacity").fill("x")
    expect(page.locator("#explorer-demand_rate-meaning")).to_be_empty()


def test_an_entry_that_turns_invalid_is_replaced_by_the_one_before_the_edit(page):
    enter(page, "capacity", "20")
    box(page, "capacity").clear()
    box(page, "capacity").press_sequentially("35")
    assert_shows(page, capacity=35)
    page.wait_for_url("**capacity=35&**")
    box(page, "capacity").press("x")
    assert_shows(page, capacity=20)
    for name in "best", "copy":
        assert part(page, name).is_disabled()
    assert part(page, "link").input_value() == ""
    expect(part(page, "stale")).to_contain_text("β = 20, α = 4")
    page.wait_for_url("**capacity=20&**")
    box(page, "capacity").press("Backspace")
    assert "capacity=35&" in part(page, "link").input_value()
    assert part(page, "best").is_enabled() and part(page, "copy").is_enabled()


def test_the_optimal_threshold_replaces_an_invalid_one(page):
    enter(page, "threshold", "4x")
    assert part(page, "copy").is_disabled()
    part(page, "best").click()
    assert_shows(page, threshold=2.7228)
