"""The repository and Binder buttons, on a two-page book with the real settings and hook.

test_markup.py checks them on the real site, however that was built. No link is followed.
"""

from types import SimpleNamespace

import pytest
from bs4 import BeautifulSoup

from tests.browser.built import html
from tests.commands import build_book, write_small_book
from tools import notebooks
from tools.site import pdf
from tools.site.repository import add_repository_buttons

REPOSITORY = "https://github.com/OWNER/NAME"
NOTEBOOK = "main?urlpath=lab/tree/chapters/index.ipynb"
BINDER = f"https://mybinder.org/v2/gh/OWNER/NAME/{NOTEBOOK}"


def build(book, url):
    write_small_book(book)
    (book / "chapters/text.md").write_text("# Text\n\n<!-- getting a copy -->\n", encoding="utf-8")
    notebook = notebooks.read(book / "chapters/index.ipynb")
    notebook.cells[0].source += "\n\nGet [this notebook](index.ipynb)."
    notebooks.write_whole(book / "chapters/index.ipynb", notebooks.as_text(notebook))
    build_book(book, RESTOCK_REPOSITORY_URL=url)
    return book / "_build/html"


@pytest.fixture(scope="module")
def small_site(scratch):
    return build(scratch, f"{REPOSITORY}.git")


@pytest.mark.parametrize(
    ("name", "links"), [("index", [BINDER, REPOSITORY]), ("text", [REPOSITORY])]
)
def test_buttons_point_to_the_repository_and_the_notebook(new_reader, small_site, name, links):
    reader = new_reader("file")
    reader.base = small_site.as_uri() + "/"
    page = reader.open(f"chapters/{name}.html")
    buttons = page.locator(".article-header-buttons a[href^=http]").all()
    assert sorted(button.get_attribute("href") for button in buttons) == sorted(links)
    if BINDER in links:
        page.locator(".dropdown-launch-buttons > button").click()
    assert all(button.is_visible() for button in buttons)
    assert reader.outside_requests() == reader.errors == []
    assert reader.serious_findings() == []


def test_a_page_says_how_to_get_the_project_from_its_repository(small_site):
    page = BeautifulSoup((small_site / "chapters/text.html").read_bytes(), "html.parser")
    assert f"git clone {REPOSITORY}" in page.article.get_text()
    assert page.article.select(f"a[href='{REPOSITORY}']")


@pytest.mark.parametrize("name", ["gallery", "teaching"])
def test_the_pages_that_need_a_copy_of_the_project_say_how_to_get_one(name):
    page = html(f"chapters/{name}.html")
    knows_repository = page.select(".btn-source-repository-button")
    assert ("git clone" if knows_repository else "ask whoever") in page.article.get_text()


def test_in_print_a_link_to_the_notebook_leads_to_the_repository(small_site):
    links = pdf.article(small_site / "chapters/index.html", []).select("p > a")
    assert [(link.get_text(), link["href"]) for link in links] == [("this notebook", REPOSITORY)]


def test_any_host_is_accepted(tmp_path):
    url = "https://git.example.org/GROUP/OWNER/NAME"
    page = BeautifulSoup((build(tmp_path, url) / "chapters/index.html").read_bytes(), "html.parser")
    buttons = page.select(".article-header-buttons a[href^=http]")
    whole = "https%3A%2F%2Fgit.example.org%2FGROUP%2FOWNER%2FNAME"
    assert {a["href"] for a in buttons} == {url, f"https://mybinder.org/v2/git/{whole}/{NOTEBOOK}"}
    assert "github" not in str(buttons)


def theme_options(monkeypatch, url):
    monkeypatch.setenv("RESTOCK_REPOSITORY_URL", url)
    config = SimpleNamespace(html_theme_options={})
    add_repository_buttons(None, config)
    return config.html_theme_options


def test_no_address_means_no_buttons(monkeypatch):
    assert not any(theme_options(monkeypatch, "").values())


@pytest.mark.parametrize("url", ["OWNER/NAME", "git@github.com:OWNER/NAME", f"{REPOSITORY}/tree"])
def test_a_malformed_address_is_refused_by_name(monkeypatch, url):
    with pytest.raises(SystemExit, match="RESTOCK_REPOSITORY_URL must be like"):
        theme_options(monkeypatch, url)
