"""Search finds what the book cites by number, and the standard terms of inventory theory."""

import re
from urllib.parse import quote

import pytest
from playwright.sync_api import expect

from tests.browser.built import NOTEBOOKS, html
from tests.browser.reader import PHONE

KINDS = r"(?:Theorem|Lemma|Result|Exercise|Figure)"
NAME = rf"{KINDS} (?:\w+\.\d+|\d+[A-Z])"
FIRST = """(queries) => queries.map((query) => {
    const [page, , anchor] = Search._performSearch(...Search._parseQuery(query)).pop();
    return [`${page}.html`, anchor];
})"""
ALL = """(queries) => queries.map((query) => {
    const results = Search._performSearch(...Search._parseQuery(query)).reverse();
    return results.map(([page, , anchor]) => [`${page}.html`, anchor]);
})"""
RESULTS = "chapters/results.html"
TERMS = [
    *("reorder point", "Reorder points", "re-order point", "order-up-to level"),
    *("order up to level", "order-up-to", "(s, S)", "(s,S)", "s S", "(s, S) policy"),
    *("fill rate", "service level", "shortage cost", "lead time", "inter-arrival time"),
    *("interarrival times", "memoryless", "random variable", "steady state", "steady-state"),
    *("empirical distribution", "lost sales", "safety stock"),
]


@pytest.fixture(scope="module")
def reader(reading):
    with reading("file", PHONE) as reader:
        yield reader


def first_places(reader, queries):
    """The page and the text at which each query's first result opens."""
    for page, anchor in reader.open("search.html").evaluate(FIRST, queries):
        yield page, html(page).select_one(anchor if "#" in anchor else "article").get_text().strip()


def test_every_numbered_thing_is_first_for_its_name(reader):
    homes = {
        found[0]: page
        for page in NOTEBOOKS
        for head in html(page).select("blockquote strong, h3, figcaption strong")
        if (found := re.match(NAME, head.get_text()))
    }
    assert {"Exercise 4.2", "Result 3E", "Figure 2.1", "Figure A.1", "Theorem 6.1"} <= set(homes)
    for name, (page, text) in zip(homes, first_places(reader, list(homes)), strict=True):
        assert (page, re.search(NAME, text)[0]) == (homes[name], name)


def test_numbers_are_found_as_people_type_them(reader):
    wanted = {
        "4.2": "Exercise 4.2",
        "6.1": "Theorem 6.1",
        "3e": "Result 3E",
        "fig. 2.1": "Figure 2.1",
        "figure c.1": "Figure C.1",
        "ex4.2": "Exercise 4.2",
        "thm 7.2": "Theorem 7.2",
        "proof of Theorem 7.2": "Theorem 7.2",
        "Exercise 4.2 solution": "Exercise 4.2",
        "(2.1)": r"\tag{2.1}",
        "equation (5.2)": r"\tag{5.2}",
        "chapter 4": "4. ",
        "correction 2": "2. ",
    }
    for query, (_, text) in zip(wanted, first_places(reader, list(wanted)), strict=True):
        is_equation = text.startswith("\\[")  # its number comes at its end
        assert wanted[query] in (text if is_equation else text[:120]), query


def pages_found(reader, query):
    return {page for page, _ in reader.open("search.html").evaluate(ALL, [query])[0]}


@pytest.mark.parametrize(
    ("query", "name"), [("EOQ", "7-deliveries"), ("excel", "gallery"), ("Excel", "your-log")]
)
def test_a_word_is_found_on_the_page_that_explains_it(reader, query, name):
    assert f"chapters/{name}.html" in pages_found(reader, query)


def glossary_rows():
    """The anchor of each row of the glossary, with its standard names."""
    rows = html(RESULTS).select("#glossary tbody tr")
    assert rows, "the glossary has no table"
    return {f"#{row['id']}": row.select("td")[1].get_text().split(";") for row in rows}


def test_every_standard_name_finds_its_row_of_the_glossary(reader):
    wanted = [(name.strip(), row) for row, names in glossary_rows().items() for name in names]
    results = reader.open("search.html").evaluate(ALL, [name for name, _ in wanted])
    for (name, row), found in zip(wanted, results, strict=True):
        assert [RESULTS, row] in found[:2], name


def test_the_usual_terms_lead_to_the_glossary_however_they_are_written(reader):
    for query, (page, text) in zip(TERMS, first_places(reader, TERMS), strict=True):
        letters = re.sub(r"\W", "", query.lower()).removesuffix("s")
        assert page == RESULTS, query
        assert letters in re.sub(r"\W", "", text.lower()), query
        assert "Glossary" not in text, f"{query} must find one row, and not the whole page"


def test_a_glossary_result_opens_at_its_row(reader):
    page = reader.open(f"search.html?q={quote('(s, S)')}")
    page.locator("#search-results a").first.click()
    page.wait_for_url(re.compile(r"results\.html#term-"))
    page.evaluate("async () => { await window.MathJax.startup.promise; }")
    expect(page.locator("tr:target td").first).to_be_in_viewport()
    assert reader.errors == []


def test_a_result_leads_to_its_place_in_the_page(reader):
    page = reader.open(f"search.html?q={quote('Result 3E')}")
    page.locator("#search-results a").first.click()
    page.wait_for_url(re.compile(r"3-stockout\.html#"))
    page.evaluate("async () => { await window.MathJax.startup.promise; }")
    expect(page.locator("blockquote strong", has_text="Result 3E")).to_be_in_viewport()
    assert reader.errors == []


def test_a_function_is_found_with_its_prefix_too(reader):
    queries = ["optimal_policy", "rs.optimal_policy", "restock.optimal_policy"]
    found = reader.open("search.html").evaluate(FIRST, queries)
    assert found == [["chapters/reference.html", "#restock.optimal_policy"]] * 3


def test_errata_are_the_corrections(reader):
    pages = {page for page, _ in first_places(reader, ["errata", "Erratum"])}
    assert pages == {"chapters/corrections.html"}


@pytest.mark.parametrize(
    ("query", "name", "word"),
    [
        ("reorder points", "1-model", "reorder"),  # in the singular there
        ("dataclasses", "6-optimum", "dataclasses"),  # only in the folded set-up
        ("slider", "explorer", "slider"),  # which has settings of its own in its address
    ],
)
def test_a_hit_by_words_opens_at_them_and_marks_them(reader, query, name, word):
    page = reader.open(f"search.html?q={quote(query)}")
    page.locator(f"#search-results a[href*='{name}.html?']").click()
    marks = page.locator("article mark", has_text=word)
    expect(marks.first).to_be_in_viewport(timeout=30_000)
    assert "words" not in page.url
    assert reader.errors == []
