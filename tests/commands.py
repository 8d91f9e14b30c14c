"""Run the project's commands, and read the files that they write."""

import os
import shutil
import subprocess
import sys
import sysconfig

from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from tools import notebooks

CACHES = {"__pycache__", ".ipynb_checkpoints", ".ruff_cache", ".DS_Store"}
SMALL_TOC = """\
format: jb-book
root: chapters/index
parts: [{chapters: [{file: chapters/text}]}]
"""


def python(*arguments, cwd, check=True, **environment):
    """Run this Python as if its environment were activated, and return its output."""
    environment["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    done = subprocess.run(
        [sys.executable, *map(str, arguments)],
        cwd=cwd,
        env=os.environ
        | {"PYTHONIOENCODING": "utf-8"}
        | {k: str(v) for k, v in environment.items()},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    assert not (check and done.returncode), done.stdout
    return done.stdout


def build_book(folder, **options):
    jupyter_book = "from jupyter_book.cli.main import main; main()"
    command = ["-c", jupyter_book, "build", ".", "-W", "-n", "--keep-going"]
    return python(*command, cwd=folder, **options)


def write_notebook(path, *sources):
    """Write a notebook with a title and these code cells."""
    cells = [new_markdown_cell("# A notebook"), *map(new_code_cell, sources)]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook = new_notebook(cells=cells, metadata={"kernelspec": kernel})
    notebooks.write_whole(path, notebooks.as_text(notebook))
    return path


def write_small_book(folder, *sources):
    """Write a book of one notebook and one text page, with the real settings and extension."""
    for name in "_config.yml", "LICENSE":
        shutil.copy(notebooks.ROOT / name, folder)
    shutil.copytree(notebooks.ROOT / "tools", folder / "tools")
    write_notebook(folder / "chapters/index.ipynb", *sources)
    notebooks.write_whole(folder / "chapters/text.md", "# A page of text\n")
    notebooks.write_whole(folder / "_toc.yml", SMALL_TOC)


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    kept = (path for path in files if CACHES.isdisjoint(path.parts))
    return {path.relative_to(folder): path.read_bytes() for path in kept}
