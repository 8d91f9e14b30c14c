"""The book as one PDF."""

import re
import unicodedata
from itertools import pairwise

import pytest
from pypdf import PdfReader

from tests.browser.built import CONTENTS, NOTEBOOKS, ROOT, SITE, html
from tests.commands import python
from tools.site.pdf import STATIC


@pytest.fixture(scope="module")
def pdf(browser, tmp_path_factory):
    """Asks for `browser` only so as to be skipped without one."""
    path = tmp_path_factory.mktemp("pdf") / "new folder" / "book.pdf"
    python("-m", "tools.site.pdf", SITE, path, cwd=ROOT)
    return PdfReader(path)


def chapter_marks(pdf) -> list:
    return [mark for mark in pdf.outline if not isinstance(mark, list)]


def squeezed(text: str) -> str:
    """Text extracted from a PDF has unreliable spaces, and keeps ligatures."""
    return unicodedata.normalize("NFKC", "".join(text.split()))


@pytest.fixture(scope="module")
def sheets(pdf):
    """Each page's footer and text. Chromium writes the footer first."""
    lines = [page.extract_text().partition("\n") for page in pdf.pages]
    return [(footer, squeezed(text)) for footer, _, text in lines]


@pytest.fixture(scope="module")
def texts(sheets):
    return [text for _, text in sheets]


def test_title_page_comes_first_and_the_other_pages_are_numbered(pdf, sheets):
    assert pdf.metadata.title == "restock: an inventory model that runs"
    assert sheets[0][0] == "restock"
    chapter = ""
    starts = {pdf.get_destination_page_number(mark): mark.title for mark in chapter_marks(pdf)[1:]}
    for index, (footer, _) in enumerate(sheets[1:], 1):
        chapter = starts.get(index, chapter)
        assert squeezed(footer) == squeezed(f"{index + 1} {chapter}")


def test_bookmarks_and_contents_give_each_chapters_page(pdf, texts):
    marks = chapter_marks(pdf)
    titles = [html(page).article.h1.get_text().rstrip("#") for page in CONTENTS]
    assert [mark.title for mark in marks] == ["Contents", *titles]
    for mark in marks[1:]:
        index = pdf.get_destination_page_number(mark)
        assert texts[index].startswith(squeezed(mark.title))
        assert squeezed(f"{mark.title} {index + 1}") in texts[1]


def test_links_stay_in_the_book_or_go_to_the_web(pdf):
    links = [link.get_object() for page in pdf.pages for link in page.get("/Annots", ())]
    places = pdf.named_destinations
    assert len(links) > 100
    for link in links:
        assert link["/Dest"] in places if "/Dest" in link else link["/A"]["/URI"].startswith("http")


def spans_a_page_break(words, texts):
    """A page's text may end with its displayed formulas, so joining the pages is not enough."""
    return any(
        second.startswith(words[cut:]) and words[:cut] in first
        for first, second in pairwise(texts)
        for cut in range(1, len(words))
    )


def test_figures_solutions_and_mathematics_are_printed(texts):
    book = "".join(texts)
    for page in NOTEBOOKS:
        for node in html(page).select(
            "figcaption strong:first-child, details pre:not(.tag_set-up *)"
        ):
            assert squeezed(node.get_text()) in book
        for paragraph in html(page).select("details:not(.hide) > p"):
            for words in paragraph.find_all(string=True, recursive=False):
                assert squeezed(words) in book or spans_a_page_break(squeezed(words), texts)
    assert not re.search(r"\\[([]|\\frac|\\lambda|undefined", book)
    assert "∫" in book


def test_a_paragraph_that_offers_a_download_is_printed(texts):
    paragraph = html("chapters/teaching.html").select_one("p:has(> a[href$='.zip'])")
    assert squeezed(paragraph.get_text())[:40] in "".join(texts)


def test_what_would_be_cut_off_or_missing_is_reported(new_reader, scratch):
    sample = scratch / "sample.html"
    sample.write_text(
        rf"""<!DOCTYPE html>
        <link rel="stylesheet" href="{STATIC.as_uri()}/pdf.css">
        <script src="{STATIC.as_uri()}/pdf.js"></script>
        <script src="{SITE.as_uri()}/_static/mathjax/tex-chtml.js"></script>
        <article id="shrunk"><div class="math">\[\rule{{50em}}{{1em}}\]</div></article>
        <article id="wide"><div class="math">\[\rule{{90em}}{{1em}}\]</div></article>
        <article id="tex"><div class="math">\[\frac\]</div></article>
        <article id="picture"><img src="missing.svg"></article>
        <article id="link"><a href="#nowhere">a link</a></article>""",
        encoding="utf-8",
    )
    page = new_reader("file").page
    page.goto(sample.as_uri())
    faults = page.evaluate("prepare()")
    assert [fault.split(":")[0] for fault in faults] == ["wide", "tex", "picture", "link"]
