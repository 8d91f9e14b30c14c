"""Each boxed result links to its lines of source. tests/book/test_results.py runs those lines."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.built import NOTEBOOKS, html
from tools.site import sources


@pytest.mark.parametrize("page", NOTEBOOKS)
def test_each_box_links_to_the_marked_lines_that_claim_it(page):
    for box in html(page).select("article blockquote"):
        wanted = sources.results_named(box.get_text().strip())
        claimed = [lines.first for names, lines in sources.claims() if names & wanted]
        linked = []
        for link in box.select(".source-lines a"):
            source, line = re.fullmatch(r"\.\./(.+)#line-(\d+)", link["href"]).groups()
            assert html(source).find(id=f"line-{line}").get_text().strip() == line
            linked.append(int(line))
        assert linked == claimed


def test_a_link_shows_the_formula(new_reader):
    page = new_reader("file").open("chapters/5-long-run.html")
    page.locator("#result-5a .source-lines a").click()
    expect(page.locator("pre a", has_text="Result 5A").first).to_be_in_viewport()


@pytest.mark.parametrize("page", NOTEBOOKS)
def test_the_source_leads_back_to_each_box(page):
    for box in html(page).select("article blockquote:has(.source-lines)"):
        places = {f"{page}#{node['id']}" for node in [box, *box.select("[id]")] if node.get("id")}
        for link in box.select(".source-lines a"):
            source, line = link["href"].removeprefix("../").split("#")
            marked = html(source).find(id=line)
            # Just above the marked lines, or else in the short docstring with which they begin.
            above = marked.parent.find_previous_sibling().find(class_="back-to-result")
            words = above or marked.find_next(class_="sd")
            assert places & {a["href"].lstrip("./") for a in words.select("a")}, link["href"]
