"""The Sphinx extension that puts the student notebooks and restock-notebooks.zip on the site."""

import io
import json
import posixpath
import re
import zipfile
from collections.abc import Container
from pathlib import Path

import nbformat
from sphinx.application import Sphinx

from tools import notebooks
from tools.course import handouts
from tools.notebooks import ROOT

ARCHIVE = "restock-notebooks"
README = """\
The notebooks of "restock: an inventory model that runs"

chapters/     the chapters of the book, with the solutions of the exercises
exercises/    the exercises of each chapter, without the solutions

Getting started

You need Python 3.11 or later. Unzip the whole archive, and open a terminal in the
folder that contains this file. The first two commands below install the packages
in a new folder, .venv. You need to run them only once. The third starts Jupyter.

    python3 -m venv .venv
    .venv/bin/python -m pip install jupyterlab numpy scipy matplotlib openpyxl
    .venv/bin/python -m jupyterlab

On Windows, write py in place of python3, and .venv\\Scripts\\python in place of
.venv/bin/python. The package openpyxl is needed only to read an Excel (xlsx) file.

In Jupyter, open chapters/index.ipynb to read the book. To get a recommended
threshold from the dates of your own supplier's visits, open chapters/your-log.ipynb.

If you use a Jupyter server that someone else runs, such as a JupyterHub, upload the
zip file. Then unpack it by running this line in a notebook in the same folder:

    import shutil; shutil.unpack_archive("restock-notebooks.zip")

Your own notebooks

The notebooks import the book's library, which is the folder restock/. There is one
copy in chapters/ and one in exercises/. Save your own notebooks and your homework in
one of these two folders, so that they can import the library too.
"""
_LINK = re.compile(r'\[([^][]+)\]\(([^():#\s]+)(?:#[^()]*)?\)|<a href="([^":#]+)[^>]*>(.*?)</a>')


def _unlink_missing(text: str, folder: str, files: Container[str]) -> str:
    """Replace a link by its text if its target is on the site but not in the archive."""

    def link_or_text(link: re.Match[str]) -> str:
        target = posixpath.normpath(f"{folder}/{link[2] or link[3]}")
        return link[0] if target in files else link[1] or link[4]

    return _LINK.sub(link_or_text, text)


def archive(students: dict[str, str]) -> bytes:
    """A zip file of the notebooks and the library. The same sources give the same bytes."""
    scripts = (ROOT / "chapters").glob("*.py")
    sources = {f"chapters/{path.name}": path for path in [*notebooks.chapters(), *scripts]}
    sources["LICENSE"] = ROOT / "LICENSE"
    for path in (ROOT / "lib").glob("restock/**/*.py"):
        for folder in "chapters", "exercises":
            sources[f"{folder}/{path.relative_to(ROOT / 'lib').as_posix()}"] = path
    files = {name: path.read_text(encoding="utf-8") for name, path in sources.items()}
    files |= {f"exercises/{name}.ipynb": text for name, text in students.items()}
    files["README.txt"] = README
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as zipped:
        for name, text in sorted(files.items()):
            if name.endswith(".ipynb"):
                notebook = nbformat.reads(text, as_version=4)
                for cell in notebook.cells:
                    if cell.cell_type == "markdown":
                        cell.source = _unlink_missing(cell.source, posixpath.dirname(name), files)
                text = notebooks.as_text(notebook)
            entry = zipfile.ZipInfo(f"{ARCHIVE}/{name}")  # dated 1980
            entry.create_system, entry.external_attr = 3, 0o100644 << 16  # Unix, on every system
            zipped.writestr(entry, text, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def write_downloads(app: Sphinx, error: Exception | None) -> None:
    if error:
        return
    site, students = Path(app.outdir), handouts.handouts(teacher=False)
    for name, text in students.items():
        notebooks.write_whole(site / "handouts" / f"{name}.ipynb", text)
    (site / f"{ARCHIVE}.zip").write_bytes(archive(students))
    # Under file://, book.js can download a notebook only through a script that contains it.
    for path in site.rglob("*.ipynb"):
        arguments = json.dumps([path.name, path.read_bytes().decode()])
        notebooks.write_whole(path.with_suffix(".ipynb.js"), f"saveNotebook(...{arguments});\n")


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("build-finished", write_downloads)
    return {"parallel_read_safe": True}
