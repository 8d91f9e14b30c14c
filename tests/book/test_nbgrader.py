"""CONTRIBUTING.md's commands for scoring the exercises, with the real nbgrader."""

import csv

from tests.book.chapters import EXERCISES, ROOT, code_cells
from tests.commands import python
from tools import notebooks
from tools.course import handouts


def submit(course, student, name, notebook):
    path = course / f"submitted/{student}/{name}/{name}.ipynb"
    notebooks.write_whole(path, notebooks.as_text(notebook))


def test_solutions_get_full_automatic_marks_and_an_untouched_handout_none(tmp_path):
    handouts.write(tmp_path)
    for name, exercises in EXERCISES.items():
        notebook = notebooks.read(tmp_path / f"student/{name}.ipynb")
        submit(tmp_path, "idle", name, notebook)
        cells = {cell.metadata.nbgrader.grade_id: cell for cell in code_cells(notebook)}
        for one in exercises:
            if "solution" in one.parts:
                cells[f"answer-{one.label.replace('.', '-')}"].source = one.worked_code
        submit(tmp_path, "keen", name, notebook)

    python("-m", "nbgrader", "generate_assignment", "*", cwd=tmp_path)
    python("-m", "tests.book.one_kernel", "autograde", "*", cwd=tmp_path, PYTHONPATH=ROOT)
    python("-m", "nbgrader", "export", cwd=tmp_path)

    with (tmp_path / "grades.csv").open(encoding="utf-8") as file:
        rows = {(row["assignment"], row["student_id"]): row for row in csv.DictReader(file)}
    for name, exercises in EXERCISES.items():
        automatic = sum(one.code_points for one in exercises)
        assert float(rows[name, "keen"]["score"]) == automatic > 0
        assert float(rows[name, "idle"]["score"]) == 0
        total = automatic + sum(one.written_points for one in exercises)
        assert float(rows[name, "keen"]["max_score"]) == total

        untouched = notebooks.read(tmp_path / f"autograded/idle/{name}/{name}.ipynb")
        outputs = [output for cell in code_cells(untouched) for output in cell.outputs]
        assert outputs and all("not answered yet" in output.get("text", "") for output in outputs)

        released = notebooks.read(tmp_path / f"release/{name}/{name}.ipynb")
        text = "\n".join(cell.source for cell in released.cells)
        for one in exercises:
            solution = one.parts["explanation"].partition("</summary>")[2].strip()
            assert solution.splitlines()[0] not in text
