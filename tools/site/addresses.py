"""The Sphinx extension that keeps published addresses working: pages and anchors."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml
from bs4 import BeautifulSoup
from sphinx.application import Sphinx
from sphinx.util import logging

FORMER_MODULES = ("plotting", "plotting._costs", "plotting._dates", "plotting._text")
FORMER_ANCHORS = "chapters/former_anchors.yml"  # page -> {old anchor: new anchor}

_logger = logging.getLogger(__name__)
_pending: dict[str, dict[str, str]] = {}  # the entries of that file whose page is not yet written


def former_pages(app: Sphinx) -> Iterator[tuple[str, dict[str, str], str]]:
    for module in FORMER_MODULES:
        page = f"_modules/restock/{module.replace('.', '/')}"
        title = f"Source code for restock.{module}"
        index = app.builder.get_relative_uri(page, "_modules/index")
        text = f'This code has moved. You can find it in the <a href="{index}">list of modules</a>.'
        body = f'<h1>{title}</h1><p id="moved">{text}</p>'
        yield page, {"title": title, "body": body}, "page.html"


def read_former_anchors(app: Sphinx) -> None:
    path = Path(app.srcdir, FORMER_ANCHORS)
    _pending.clear()
    if path.exists() and not app.config.only_pages:  # a preview leaves out most anchors
        _pending.update(yaml.safe_load(path.read_text(encoding="utf-8")))


def with_former_anchors(html: str, anchors: dict[str, str]) -> tuple[str, list[str]]:
    """The HTML with each old anchor added at its new place, and the entries that are wrong."""
    body, problems = BeautifulSoup(html, "html.parser"), []
    for old, new in anchors.items():
        if body.find(id=old):
            problems.append(f"#{old} is still on the page, so remove its line")
        elif target := body.find(id=new):
            # In a section, the anchor goes inside the heading, where it cannot change the layout.
            parent = target.select_one(":scope > :is(h1, h2, h3, h4)") or target
            parent.insert(0, body.new_tag("span", attrs={"id": old, "class": "former-anchor"}))
        else:
            problems.append(f"#{old} leads to #{new}, which is not on the page")
    return str(body), problems


def add_former_anchors(app: Sphinx, page: str, _: str, context: dict[str, Any], tree: Any) -> None:
    if anchors := _pending.pop(page, None):
        context["body"], problems = with_former_anchors(context["body"], anchors)
        for problem in problems:
            _logger.warning(f"{FORMER_ANCHORS}, under {page}: {problem}")


def report_unknown_pages(app: Sphinx, error: Exception | None) -> None:
    if _pending and not error:
        _logger.warning(f"{FORMER_ANCHORS}: the site has no page {', '.join(_pending)}")


def write_redirect(app: Sphinx, error: Exception | None) -> None:
    """Jupyter Book's own index.html names no icon, so a browser would ask the server for one."""
    icon = f'<link rel="icon" href="_static/{Path(app.config.html_favicon).name}">'
    onward = f'<meta http-equiv="Refresh" content="0; url={app.config.root_doc}.html">'
    if not error:
        Path(app.outdir, "index.html").write_text(f"{icon}\n{onward}\n", encoding="utf-8")


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("html-collect-pages", former_pages)
    app.connect("builder-inited", read_former_anchors)
    app.connect("html-page-context", add_former_anchors, priority=800)
    app.connect("build-finished", report_unknown_pages)
    app.connect("build-finished", write_redirect)
    return {"parallel_read_safe": True}
