"""The stored chapters, and the table of their results."""

import re
from typing import NamedTuple

from tools import notebooks
from tools.course import handouts
from tools.site import figures

ROOT = notebooks.ROOT
CHAPTERS = {path.stem: notebooks.read(path) for path in notebooks.chapters()}
EXERCISES = {name: found for name, nb in CHAPTERS.items() if (found := handouts.exercises_in(nb))}
PARAMETERS = {name: found for name, nb in CHAPTERS.items() if (found := figures.parameters_of(nb))}
# The page on one's own log uses its parameters in their own cell. See test_own_log.py for it.
WITH_A_TANK = [name for name in PARAMETERS if name != "your-log"]


class ResultRow(NamedTuple):
    name: str
    chapter: str
    author: str  # "paper" or "ours"
    functions: list[str]
    file: str  # in tests/library
    test: str


def _result_rows():
    row = r"^\| \[(.+?)\]\((.+?)\.ipynb.* \| (.+) \| `(\S+)::(\w+)` \|$"
    for author, table in zip(("paper", "ours"), RESULTS.split("## Our additions"), strict=True):
        for name, chapter, functions, file, test in re.findall(row, table, re.M):
            yield ResultRow(name, chapter, author, re.findall(r"\w+", functions), file, test)


RESULTS = (ROOT / "chapters/results.md").read_text(encoding="utf-8")
RESULT_ROWS = list(_result_rows())


def text_of(name):
    return "\n".join(cell.source for cell in CHAPTERS[name].cells)


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def body_and_exercises(notebook):
    """The code cells before the exercises' heading, and those after it."""
    starts = [cell.source.startswith("## Exercises") for cell in notebook.cells]
    end = [*starts, True].index(True)
    parts = notebook.cells[:end], notebook.cells[end:]
    return [[cell for cell in part if cell.cell_type == "code"] for part in parts]


def boxes(notebook):
    """The first line of each numbered result. A theorem quoted from elsewhere has no number."""
    text = "\n\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    return re.findall(r"^> (\*\*\w+ \(?\d.*)", text, re.M)
