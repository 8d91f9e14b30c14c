"""The Sphinx extension that keeps a page at each published address whose content is elsewhere."""

from collections.abc import Iterator
from pathlib import Path

from sphinx.application import Sphinx

FORMER_MODULES = ("plotting", "plotting._costs", "plotting._dates", "plotting._text")


def former_pages(app: Sphinx) -> Iterator[tuple[str, dict[str, str], str]]:
    for module in FORMER_MODULES:
        page = f"_modules/restock/{module.replace('.', '/')}"
        title = f"Source code for restock.{module}"
        index = app.builder.get_relative_uri(page, "_modules/index")
        text = f'Its code is in the <a href="{index}">list of modules</a>.'
        yield page, {"title": title, "body": f"<h1>{title}</h1><p>{text}</p>"}, "page.html"


def write_redirect(app: Sphinx, error: Exception | None) -> None:
    """Jupyter Book's own index.html has no icon, so a browser asks the host's root for one."""
    icon = f'<link rel="icon" href="_static/{Path(app.config.html_favicon).name}">'
    onward = f'<meta http-equiv="Refresh" content="0; url={app.config.root_doc}.html">'
    if not error:
        Path(app.outdir, "index.html").write_text(f"{icon}\n{onward}\n", encoding="utf-8")


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("html-collect-pages", former_pages)
    app.connect("build-finished", write_redirect)
    return {"parallel_read_safe": True}
