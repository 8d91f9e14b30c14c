"""The book's Sphinx extension: run the chapters, and give Sphinx the site's version of each page.

If the setting `only_pages` names some pages, the others are reduced to their headings.
"""

import os
import shutil
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

from tools import notebooks
from tools.site import pages

EXTENSIONS = (
    "addresses",
    "downloads",
    "examples",
    "links",
    "places",
    "repository",
    "search",
    "sources",
    "theme",
    "wrapping",
)
_generated: dict[str, str] = {}  # the text of each notebook
_inserts: dict[str, str] = {}  # what replaces a comment such as <!-- figures --> in a Markdown page


def _is_wanted(app: Sphinx, name: str) -> bool:
    return not app.config.only_pages or name in app.config.only_pages


def _run_chapters(app: Sphinx) -> None:
    """Run the chapters in parallel, and write their figures and slider frames into the site."""
    figures, frames = Path(app.outdir, "figures"), Path(app.outdir, "frames")
    for folder in figures, frames:
        shutil.rmtree(folder, ignore_errors=True)
    os.environ["RESTOCK_FRAMES"] = str(frames)

    chapters = {path: notebooks.read(path) for path in notebooks.chapters()}
    # The gallery needs the figures of every chapter.
    to_run = [path for path in chapters if _is_wanted(app, path.stem) or _is_wanted(app, "gallery")]
    chapters |= notebooks.run_all(to_run, figures)

    by_name = {path.stem: notebook for path, notebook in chapters.items()}
    for name, notebook in by_name.items():
        if _is_wanted(app, name):
            _generated[name] = notebooks.as_text(pages.for_the_site(name, notebook, frames))
        else:
            _generated[name] = notebooks.as_text(pages.notebook_outline(notebook))
    _inserts["figures"] = pages.gallery(by_name)
    _inserts["student notebooks"] = pages.handout_list(by_name)


def generate_pages(app: Sphinx) -> None:
    try:
        _run_chapters(app)
    except notebooks.NotebookError as error:
        raise SystemExit(str(error)) from None  # Sphinx prints a traceback for any other error
    repository = app.config.html_theme_options["repository_url"]
    _inserts["getting a copy"] = pages.getting_a_copy(repository)
    print("Writing the pages", flush=True)


def mark_all_outdated(app: Sphinx, env: BuildEnvironment, *_: object) -> list[str]:
    """Otherwise Sphinx skips unchanged pages, and a failed build passes when it is repeated."""
    return list(env.found_docs)


def replace_source(app: Sphinx, docname: str, source: list[str]) -> None:
    name = Path(docname).name
    if app.env.doc2path(docname).endswith(".ipynb"):
        source[0] = _generated[name]
    elif not _is_wanted(app, name):
        source[0] = pages.outline(source[0])
    else:
        for mark, text in _inserts.items():
            source[0] = source[0].replace(f"<!-- {mark} -->", text)


def setup(app: Sphinx) -> dict[str, bool]:
    for extension in EXTENSIONS:
        app.setup_extension(f"tools.site.{extension}")
    app.add_config_value("only_pages", [], "env")
    app.connect("builder-inited", generate_pages)
    app.connect("env-get-outdated", mark_all_outdated)
    app.connect("source-read", replace_source)
    return {"parallel_read_safe": True}
