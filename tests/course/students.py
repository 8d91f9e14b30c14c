"""Made-up students: their notebooks, and the downloads that hold them."""

import json
import zipfile
from copy import deepcopy

from nbformat.v4 import new_code_cell

from tools import notebooks
from tools.course.cells import grade_id


def cell(notebook, name):
    return next(one for one in notebook.cells if grade_id(one) == name)


def insert_after(notebook, name, *cells):
    at = notebook.cells.index(cell(notebook, name)) + 1
    notebook.cells[at:at] = [new_code_cell(c) if isinstance(c, str) else deepcopy(c) for c in cells]


def untouched(course, name, student_id):
    notebook = notebooks.read(course.notebook("release", name))
    cell(notebook, "student-id").source = f'student_id = "{student_id}"'
    return notebook


def solved(course, name, student_id):
    """The release, with right code and some words."""
    notebook = untouched(course, name, student_id)
    for key in notebooks.read(course.notebook("source", name)).cells:
        if key.metadata.nbgrader.solution:
            code = "\n".join(line for line in key.source.splitlines() if "SOLUTION" not in line)
            cell(notebook, grade_id(key)).source = code if key.cell_type == "code" else "In words."
    return notebook


def saved(notebook):
    """Not through nbformat, which would repair a duplicated cell."""
    return json.dumps(notebook, indent=1, ensure_ascii=False).encode()


def zipped(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data if isinstance(data, bytes) else saved(data))
    return path
