"""The Sphinx extension that keeps a page at each published address whose content is elsewhere."""

from collections.abc import Iterator
from pathlib import Path

from sphinx.application import Sphinx


def former_pages(app: Sphinx) -> Iterator[tuple[str, dict[str, str], str]]:
    title = "Source code for restock.plotting"
    text = 'Its files are in the <a href="../index.html">list of modules</a>.'
    context = {"title": title, "body": f"<h1>{title}</h1><p>{text}</p>"}
    yield "_modules/restock/plotting", context, "page.html"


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
