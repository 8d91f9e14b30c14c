"""Every page, with its folded parts open.

Loading is slow, so each page is loaded twice only. The two views between them cover both hosts,
both widths and both themes.
"""

from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.browser.built import PAGES
from tests.browser.reader import DESKTOP, PHONE

PROBES = Path(__file__).with_name("probes.js").read_text(encoding="utf-8")
VIEWS = [("served", "desktop", "light"), ("file", "phone", "dark")]
UNFOLD = """async () => {
    for (const part of document.querySelectorAll("article details")) part.open = true;
    await new Promise(requestAnimationFrame);
    await document.fonts.ready;
    await new Promise(requestAnimationFrame);
}"""


@pytest.fixture(scope="module")
def readers(reading):
    """One tab for each view, so that the theme's scripts are fetched and compiled once."""
    with reading("served", DESKTOP) as served, reading("file", PHONE) as local:
        tabs = dict(zip(VIEWS, [served, local], strict=True))
        for (*_, theme), reader in tabs.items():
            reader.choose_theme(theme)
        yield tabs


@pytest.fixture(
    scope="module",
    params=[(name, view) for view in VIEWS for name in PAGES],
    ids=lambda param: "-".join([param[0], *param[1]]),
)
def visit(request, readers):
    name, view = request.param
    reader = readers[view]
    page = reader.open(name)
    page.evaluate(UNFOLD)
    return SimpleNamespace(reader=reader, theme=view[-1], **page.evaluate(PROBES))


def test_loads_whole_from_the_site_alone(visit):
    assert visit.reader.outside_requests() == []
    assert visit.reader.errors == []
    assert visit.brokenImages == []
    assert visit.failedFonts == []


def test_mathematics_is_rendered(visit):
    assert visit.unrendered == []
    assert visit.mathErrors == []
    assert visit.rawTex == []


def test_only_equations_tables_and_code_scroll_sideways(visit):
    assert visit.sideways == []


def test_theme_is_legible(visit):
    dark, light = (visit.ground, visit.ink) if visit.theme == "dark" else (visit.ink, visit.ground)
    assert dark < 0.25 < 0.75 < light
    assert visit.dimFigures == []


def test_axe_finds_nothing_serious(visit):
    assert visit.reader.serious_findings() == []
