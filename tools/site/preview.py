"""`python -m tools.site.preview NAME...` builds those pages of the site in _build/page."""

import shutil
import sys
from pathlib import Path

from jupyter_book.sphinx import build_sphinx  # type: ignore[import-untyped]

from tools import notebooks
from tools.notebooks import ROOT

FOLDER = ROOT / "_build" / "page"


def main(names: list[str]) -> None:
    pages = {Path(page).name: page for page in notebooks.pages()}
    notebooks.require_known("page", names, pages)
    shutil.rmtree(FOLDER, ignore_errors=True)
    settings = {
        "only_pages": names,
        # Jupyter Book's command sets these two, but has no way to pass on a setting of ours.
        "external_toc_path": (ROOT / "_toc.yml").as_posix(),
        "latex_individualpages": False,
    }
    failed = build_sphinx(
        ROOT,
        FOLDER / "html",
        noconfig=True,
        path_config=ROOT / "_config.yml",
        confoverrides=settings,
        quiet=True,
        warningiserror=True,
        keep_going=True,
    )
    if failed:
        sys.exit(1)
    for name in names:
        print("The page is at", FOLDER / "html" / f"{pages[name]}.html")


if __name__ == "__main__":
    main(sys.argv[1:])
