"""Print the built site as one PDF: `python -m tools.site.pdf [SITE [OUTPUT]]`."""

import argparse
import io
import json
import sys
from html import escape
from pathlib import Path
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup, Tag
from playwright.sync_api import sync_playwright
from pypdf import PdfReader

from tools.install import COMMAND
from tools.notebooks import ROOT, pages, read_yaml
from tools.site.browser import HOW_TO_GET_ONE, find_chromium, scratch_folder

STATIC = ROOT / "tools" / "site" / "static"
SCREEN_ONLY = (
    "script, link, .headerlink, .toctree-wrapper, summary .expanded, .figure-files a, "
    "a:has(> .viewcode-link), .handout, .tag_set-up .cell_input, #explorer-app .interactive"
)


def _book_id(page: Path, anchor: str = "") -> str:
    """An id that is unique in the whole book."""
    return f"{page.stem}--{anchor}" if anchor else page.stem


def _as_thumbnail(figure: Tag) -> None:
    """The gallery points to each figure's page instead of repeating its caption."""
    parts = "strong", ".figure-files code", ".figure-files a[href*='#figure-']"
    number, name, home = (figure.select(part)[0] for part in parts)
    caption = f'{number} <a href="{home["href"]}" class="page-of">page </a><br>{name}'
    figure.select("figcaption")[0].clear()
    figure.select("figcaption")[0].append(BeautifulSoup(caption, "html.parser"))
    figure["class"] = "thumbnail"


def article(page: Path, book: list[Path]) -> Tag:
    """A page's text for the PDF. All folds except the set-up are open, and links stay inside."""
    whole = BeautifulSoup(page.read_text(encoding="utf-8"), "html.parser")
    text = whole.select("article")[0]
    repository = whole.select_one("a.btn-source-repository-button")
    for figure in text.select("#gallery figure"):
        _as_thumbnail(figure)
    for node in text.select(SCREEN_ONLY):
        node.extract()
    for fold in text.select("details"):
        fold["open"] = ""
    for node in text.select("[id]"):
        node["id"] = _book_id(page, str(node["id"]))
    for image in text.select("img"):
        image["src"] = (page.parent / str(image["src"])).resolve().as_uri()
    for link in text.select("a[href]"):
        url = urlsplit(str(link["href"]))
        target = (page.parent / unquote(url.path)).resolve() if url.path else page
        if url.scheme:
            continue
        if target in book:
            link["href"] = f"#{_book_id(target, url.fragment)}"
        elif repository and "_sources" in target.parts:  # a chapter's notebook
            link["href"] = repository["href"]
        else:
            link.unwrap()  # a file of the site, which the PDF's reader does not have
    text["id"] = _book_id(page)
    text["style"] = f"page: page-{page.stem}"
    return text


def _title(text: Tag) -> str:
    return text.select("h1")[0].get_text()


def _contents(articles: dict[str, Tag]) -> str:
    toc = read_yaml("_toc.yml")
    lines = []
    for part in [{"chapters": [{"file": toc["root"]}]}, *toc["parts"]]:
        if "caption" in part:
            lines.append(f'<p class="part">{escape(str(part["caption"]))}</p>')
        for text in (articles[chapter["file"]] for chapter in part["chapters"]):
            words = escape(_title(text))
            lines.append(f'<a href="#{text["id"]}" class="page-of"><span>{words}</span></a>')
    return f'<nav class="contents"><h1>Contents</h1>{"".join(lines)}</nav>'


def document(site: Path) -> str:
    """The whole book as one HTML page."""
    book = {name: site / f"{name}.html" for name in pages()}
    articles = {name: article(path, list(book.values())) for name, path in book.items()}
    config = read_yaml("_config.yml")
    name, _, subtitle = escape(config["title"]).partition(": ")
    footers = "\n".join(
        f"@page page-{text['id']} {{ @bottom-left {{ content: "
        f"{json.dumps(_title(text), ensure_ascii=False)} }} }}"
        for text in articles.values()
    )
    return f"""<!DOCTYPE html>
<html lang="en" data-theme="light">
<meta charset="utf-8">
<title>{escape(config["title"])}</title>
<link rel="stylesheet" href="{site.as_uri()}/_static/pygments.css">
<link rel="stylesheet" href="{STATIC.as_uri()}/pdf.css">
<style>{footers}</style>
<script src="{STATIC.as_uri()}/pdf.js"></script>
<script defer src="{site.as_uri()}/_static/mathjax/tex-chtml.js"></script>
<header class="title-page">
<img src="{(ROOT / config["logo"]).as_uri()}" alt="">
<p class="name">{name}</p>
<p class="subtitle">{subtitle}</p>
<p>After Eui Yong Lee and Won J. Park,<br>“An Inventory Model and Its Optimization” (1991)</p>
<p>The notebooks and other files that this book mentions are on the book’s web site.</p>
<p class="author">{escape(config["author"])}<br>{config["copyright"]}</p>
</header>
{_contents(articles)}
{"".join(map(str, articles.values()))}"""


def _page_numbers(pdf: bytes) -> dict[str, int]:
    """The page number of each id that is the target of a link."""
    reader = PdfReader(io.BytesIO(pdf))
    return {
        name.lstrip("/"): (reader.get_destination_page_number(place) or 0) + 1
        for name, place in reader.named_destinations.items()
    }


def write(site: Path, output: Path) -> None:
    if not (chromium := find_chromium()):
        sys.exit(HOW_TO_GET_ONE)
    if not (site / f"{pages()[0]}.html").exists():
        sys.exit(f"there is no site in {site}: run `{COMMAND} book`")
    output.parent.mkdir(parents=True, exist_ok=True)
    with scratch_folder() as scratch, sync_playwright() as playwright:
        source = Path(scratch) / "book.html"
        source.write_text(document(site.resolve()), encoding="utf-8")
        tab = playwright.chromium.launch(executable_path=chromium).new_page()
        tab.goto(source.as_uri(), timeout=0)
        if faults := tab.evaluate("prepare()"):
            sys.exit("\n".join(["parts of the book would be missing from the PDF:", *faults]))
        # The page numbers of the links' targets are known only after printing once.
        tab.evaluate("numberPages", _page_numbers(tab.pdf(prefer_css_page_size=True)))
        pdf = tab.pdf(prefer_css_page_size=True, print_background=True, outline=True, tagged=True)
    output.write_bytes(pdf)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m tools.site.pdf", description=__doc__)
    parser.add_argument("site", nargs="?", type=Path, default=ROOT / "_build" / "html")
    parser.add_argument("output", nargs="?", type=Path, default=ROOT / "_build" / "restock.pdf")
    arguments = parser.parse_args()
    write(arguments.site, arguments.output)
    print(f"The PDF is at {arguments.output}")
