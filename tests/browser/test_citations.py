"""A name such as "Theorem 6.1" is a link to that theorem, on every page."""

import re
from functools import cache

import pytest
from playwright.sync_api import expect

import restock as rs
from tests.browser.built import CONTENTS, NOTEBOOKS, html
from tests.browser.reader import DESKTOP, PHONE

KIND = r"(Result|Theorem|Lemma|Figure|Exercise)"
NUMBER = r"\d+[A-Z]\b|\w+\.\d+"
RESULTS = "chapters/results.html"


@cache
def homes() -> dict[tuple[str, str], str]:
    """The address of each numbered thing, read from the page that states it."""
    found = {}
    for page in NOTEBOOKS:
        for head in html(page).select("blockquote strong, h3, figcaption strong"):
            if name := re.match(rf"{KIND} ({NUMBER})", head.get_text()):
                anchor = head.find_parent(id=True)["id"]
                found.setdefault(name.groups(), f"{page.removeprefix('chapters/')}#{anchor}")
    return found


def address_of(page, words):
    """The target of the link around the words, or else the numbered item that they are in."""
    name = page.removeprefix("chapters/")
    if link := words.find_parent("a"):
        return name + link["href"] if link["href"].startswith("#") else link["href"]
    around = (f"{name}#{parent['id']}" for parent in words.find_parents(id=True))
    return next((address for address in around if address in homes().values()), None)


def citations(page):
    """The kind and number of each name in a page's prose, and the address to which it leads."""
    text, addresses = "", []
    for words in html(page).article.find_all(string=True):
        if not words.find_parent(["code", "pre", "script", "summary"]):
            text += words
            addresses += [address_of(page, words)] * len(words)
    for cited in re.finditer(rf"{KIND}s?((?:(?:,?\s+and|,|\s+to)?\s+(?:{NUMBER}))+)", text):
        for number in re.finditer(NUMBER, cited[2]):
            yield cited[1], number[0], addresses[cited.start(2) + number.start()]


@pytest.mark.parametrize("page", CONTENTS)
def test_each_name_is_a_link_to_its_item_or_is_inside_that_item(page):
    for kind, number, address in citations(page):
        assert (kind, number) in homes(), f"the book has no {kind} {number}"
        assert address == homes()[kind, number], f"{kind} {number}"


@pytest.mark.parametrize("page", NOTEBOOKS)
def test_no_box_caption_or_exercise_links_to_itself(page):
    for link in html(page).select("article a[href^='#']:not(.headerlink)"):
        assert not link.find_parent(id=link["href"][1:]), link


def test_the_names_are_really_found():
    assert ("Theorem", "6.1", "6-optimum.html#theorem-6-1") in citations(RESULTS)
    assert any(html(page).select("p > a[href^='#result-']") for page in NOTEBOOKS)
    assert ("Result", "4D", "4-interval.html#result-4d") in citations("chapters/numerics.html")


@pytest.mark.parametrize("page", CONTENTS)
def test_links_to_equations_and_corrections_land_on_them(page):
    for link in html(page).select("article a[href]"):
        words = link.get_text()
        if number := re.fullmatch(r"(?:[Ee]quations? )?\((\d+\.\d+)\)", words):
            opening = rf"\tag{{{number[1]}}}"
        elif number := re.fullmatch(r"[Cc]orrection (\d+)", words):
            opening = f"\n{number[1]}. "
        else:
            continue
        name, anchor = link["href"].split("#")
        target = html(f"chapters/{name}" if name else page).find(id=anchor)
        assert opening in target.get_text(), words


def test_every_row_of_the_table_leads_to_a_place_and_to_its_functions():
    rows = html(RESULTS).select("tr:has(wbr)")
    assert len(rows) > 30
    for row in rows:
        result, functions, _ = row.select("td")
        assert "#" in result.a["href"]
        for function in functions.select("code"):
            assert function.get_text() in rs.__all__
            assert function.parent["href"] == f"reference.html#restock.{function.get_text()}"


@pytest.mark.parametrize("viewport", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_one_click_in_the_table_shows_the_theorem(new_reader, viewport):
    page = new_reader("served", viewport).open(RESULTS)
    page.locator("td a", has_text="Theorem 6.1").click()
    page.wait_for_url(re.compile("6-optimum"))
    page.evaluate("async () => { await window.MathJax.startup.promise; }")
    expect(page.locator("#theorem-6-1")).to_be_in_viewport(ratio=1)
