"""What a teacher does to a course, and reads from it."""

import contextlib
import csv
import html
import io
import re
from unittest.mock import patch

from nbformat.v4 import new_output

from tools import notebooks
from tools.course.execution import ExecuteEveryCell


def without_kernels():
    """Notebooks run in this process, since a kernel takes seconds to start."""
    return patch.object(ExecuteEveryCell, "preprocess", _run_here)


def _run_here(self, notebook, resources):
    variables = {}
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    for count, cell in enumerate(code, 1):
        cell.execution_count, cell.outputs = count, []
        try:
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                exec(cell.source, variables)
        except Exception as error:
            cause = {"ename": type(error).__name__, "evalue": str(error)}
            cell.outputs.append(new_output("error", **cause, traceback=[]))
        cell.outputs.insert(0, new_output("stream", text=printed.getvalue()))
    return notebook, resources


def edit(path, change):
    change(notebook := notebooks.read(path))
    notebooks.write_whole(path, notebooks.as_text(notebook))


def mark_by_hand(course, student, score=3):
    with course.gradebook() as gradebook:
        mark = gradebook.find_grade("hw1-answer-5", "hw1", "hw1", student)
        mark.manual_score, mark.needs_manual_grade = score, False
        gradebook.find_comment("hw1-answer-5", "hw1", "hw1", student).manual_comment = "Well put."
        gradebook.db.commit()


def table(course, name="hw1.csv", by="student"):
    with (course.root / "marks" / name).open(encoding="utf-8-sig", newline="") as file:
        return {row[by]: row for row in csv.DictReader(file)}


def points(row):
    return [row[column] for column in ("auto", "auto_max", "written", "written_max", "total")]


def feedback(course, student):
    """The words of the page, with single spaces."""
    page = (course.root / "feedback" / student / "hw1/hw1.html").read_text(encoding="utf-8")
    text = re.sub(r"<[^>]*>|¶", "", page.partition("</head>")[2])
    return " ".join(html.unescape(text).split())
