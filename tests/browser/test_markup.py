"""What the built files say: links, figures and the site's identity. No browser is needed."""

import os
import re
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

from tests.browser.built import CONTENTS, FRONT, NOTEBOOKS, PAGES, ROOT, SITE, html
from tools.notebooks import read_yaml

CONFIG = read_yaml("_config.yml")
GALLERY = "chapters/gallery.html"
SIGNATURES = {"pdf": b"%PDF", "svg": b"<svg", "png": b"\x89PNG", "csv": b","}


def target(page: str, link: str) -> Path:
    path = unquote(urlsplit(link).path)
    return ((SITE / page).parent / path).resolve() if path else SITE / page


@cache
def anchors(path: Path) -> set[str]:
    return {node["id"] for node in html(path.relative_to(SITE).as_posix()).find_all(id=True)}


def is_broken(page: str, link: str) -> bool:
    url = urlsplit(link)
    if url.scheme or url.netloc:
        return False
    path = target(page, link)
    # A link to a folder, or to the host's root, works on some hosts only.
    if url.path.startswith("/") or not path.is_relative_to(SITE) or not path.is_file():
        return True
    return bool(url.fragment) and unquote(url.fragment) not in anchors(path)


def figures(*pages: str) -> list:
    return [figure for page in pages for figure in html(page).select("article figure")]


def number(figure) -> str:
    return figure.figcaption.get_text().split()[1]


@pytest.mark.parametrize("page", PAGES)
def test_internal_links_and_anchors_lead_somewhere(page):
    links = {node.get("href", node.get("src")) for node in html(page).select("[href], [src]")}
    assert links
    broken = sorted(link for link in links if is_broken(page, link))
    assert broken == [], "link to a page or heading that exists, by a relative path"
    # What MyST leaves of a link that it could not resolve.
    assert html(page).select("span.xref.myst:not(a.download > *)") == []


@pytest.mark.parametrize("page", PAGES)
def test_page_has_the_books_own_title_logo_and_favicon(page):
    soup = html(page)
    assert "restock" in soup.title.get_text()
    logo = target(page, soup.select_one(".navbar-brand img")["src"])
    assert logo.read_bytes() == (ROOT / CONFIG["logo"]).read_bytes()
    favicon = target(page, soup.select_one("link[rel~=icon]")["href"])
    assert favicon.read_bytes() == (ROOT / CONFIG["html"]["favicon"]).read_bytes()
    footer = soup.select_one(".bd-footer-content").get_text()
    assert CONFIG["author"] in footer
    assert re.findall(r"\d{4}", footer) == re.findall(r"\d{4}", CONFIG["copyright"])
    assert not re.search(
        r"My (sample|Jupyter) book|Jupyter Book community|no title", soup.text, re.I
    )


@pytest.mark.parametrize("page", CONTENTS)
def test_repository_and_binder_buttons_appear_only_with_a_repository(page):
    repository = os.environ.get("RESTOCK_REPOSITORY_URL", "").rstrip("/").removesuffix(".git")
    links = [a["href"] for a in html(page).select(".article-header-buttons a[href]")]
    outward = [link for link in links if urlsplit(link).netloc]
    if not repository:
        assert outward == []
        assert html(page).select(".dropdown-launch-buttons, .dropdown-source-buttons") == []
        return
    binder = [link for link in outward if urlsplit(link).netloc == "mybinder.org"]
    assert set(outward) - set(binder) == {repository}
    assert len(binder) == (page in NOTEBOOKS)
    assert all(urlsplit(repository).path in unquote(link) for link in binder)


@pytest.mark.parametrize("page", [*NOTEBOOKS, GALLERY])
def test_figures_have_a_number_a_caption_alt_text_and_four_files(page):
    assert [img["src"] for img in html(page).select("article img:not(figure img)")] == []
    for figure in figures(page):
        name = re.fullmatch(r"figure-([a-z0-9-]+)", figure["id"])[1]
        assert re.match(r"Figure \w+\.\d+\. \S+ \S+", figure.figcaption.get_text().strip()), name
        assert figure.img["alt"], name
        assert target(page, figure.img["src"]).stem == name
        links = {a["href"] for a in figure.select("a[href]")}
        for suffix, signature in SIGNATURES.items():
            assert f"../figures/{name}.{suffix}" in links
            assert signature in (SITE / "figures" / f"{name}.{suffix}").read_bytes()[:500], name


def test_figures_are_numbered_in_order_and_never_twice():
    for page in NOTEBOOKS:
        counts = [int(number(figure).split(".")[1]) for figure in figures(page)]
        assert counts == list(range(1, len(counts) + 1)), page
    numbers = [number(figure) for figure in figures(*NOTEBOOKS)]
    assert len(set(numbers)) == len(numbers) > 0


def test_gallery_shows_every_figure_once():
    def listed(*pages):
        return sorted((figure["id"], number(figure)) for figure in figures(*pages))

    assert listed(GALLERY) == listed(*(page for page in CONTENTS if page != GALLERY))
    exported = sorted(f"figure-{path.stem}" for path in (SITE / "figures").glob("*.svg"))
    assert [name for name, _ in listed(GALLERY)] == exported != []


def test_previous_and_next_links_follow_the_table_of_contents():
    def neighbour(page, kind):
        link = html(page).select_one(f"a.{kind}")
        return link and target(page, link["href"]).relative_to(SITE).as_posix()

    assert [neighbour(page, "right-next") for page in CONTENTS] == [*CONTENTS[1:], None]
    assert [neighbour(page, "left-prev") for page in CONTENTS] == [None, *CONTENTS[:-1]]


@pytest.mark.parametrize("page", CONTENTS)
def test_menu_lists_every_page(page):
    menu = [target(page, a["href"]) for a in html(page).select(".bd-docs-nav a[href]")]
    assert [path for path in menu if path != SITE / FRONT] == [SITE / p for p in CONTENTS[1:]]


@pytest.mark.parametrize("page", NOTEBOOKS)
def test_download_is_the_plain_chapter_and_not_the_sites_form(page):
    link = html(page).select_one("a.btn-download-source-button")["href"]
    assert target(page, link).read_bytes() == (ROOT / page).with_suffix(".ipynb").read_bytes()


@pytest.mark.parametrize("page", CONTENTS)
def test_no_line_can_break_between_a_formula_and_its_punctuation(page):
    for formula in html(page).select("article span.math"):
        assert formula.parent["class"] == ["unbroken"]
        assert not str(formula.parent.previous_sibling).endswith("(")
        assert not str(formula.parent.next_sibling).startswith(tuple(".,;:)"))


def test_front_page_links_to_the_explorer():
    linked = {target(FRONT, a["href"]) for a in html(FRONT).select("article a[href]")}
    assert SITE / "chapters/explorer.html" in linked
