"""The checks on every page, with its folded parts open.

A test file imports them all and sets HOST, VIEWPORT and THEME. Loading is slow, so there are two
such files only, which between them cover both hosts, both widths and both themes.
"""

from types import SimpleNamespace

import pytest

from tests.browser.built import PAGES
from tests.browser.reader import script

UNFOLD = """async () => {
    for (const part of document.querySelectorAll("article details")) part.open = true;
    await new Promise(requestAnimationFrame);
    await document.fonts.ready;
    await new Promise(requestAnimationFrame);
}"""


@pytest.fixture(scope="module")
def reader(request, reading):
    """One tab for all pages, so that the theme's scripts are fetched and compiled once."""
    with reading(request.module.HOST, request.module.VIEWPORT) as reader:
        reader.choose_theme(request.module.THEME)
        yield reader


@pytest.fixture(scope="module", params=PAGES)
def visit(request, reader):
    page = reader.open(request.param)
    page.evaluate(UNFOLD)
    found = page.evaluate(script("probes.js"))
    return SimpleNamespace(reader=reader, theme=request.module.THEME, **found)


def test_loads_whole_from_the_site_alone(visit):
    assert visit.reader.outside_requests() == []
    assert visit.reader.errors == []
    assert visit.brokenImages == []
    assert visit.failedFonts == []


def test_mathematics_is_rendered(visit):
    assert visit.unrendered == []
    assert visit.mathErrors == []
    assert visit.rawTex == []


def test_only_equations_and_tables_scroll_sideways(visit):
    assert visit.sideways == []


def test_no_printed_output_is_cut_off_and_no_number_is_split(visit):
    assert visit.cutOff == []
    assert visit.splitNumbers == []


def test_theme_is_legible(visit):
    dark, light = (visit.ground, visit.ink) if visit.theme == "dark" else (visit.ink, visit.ground)
    assert dark < 0.25 < 0.75 < light
    assert visit.dimFigures == []


def test_axe_finds_nothing_serious(visit):
    assert visit.reader.serious_findings() == []
