"""The roles of the cells in a homework notebook."""

from itertools import takewhile

from nbgrader.utils import is_grade, is_locked, is_solution, is_task

from tools.notebooks import Cell, Notebook

ID_CELL = "student-id"
ADDED = "added-"  # the prefix of the id of each cell that a student added


def grade_id(cell: Cell) -> str:
    return cell.metadata.get("nbgrader", {}).get("grade_id", "")


def points(cell: Cell) -> float:
    return cell.metadata.nbgrader.points if is_grade(cell) or is_task(cell) else 0


def is_answer(cell: Cell) -> bool:
    return is_solution(cell) and grade_id(cell) != ID_CELL


def is_answer_in_words(cell: Cell) -> bool:
    return is_answer(cell) and cell.cell_type == "markdown"


def is_written(cell: Cell) -> bool:
    """For a cell that has points: is it marked by hand?"""
    return is_solution(cell) or is_task(cell)


def is_test(cell: Cell) -> bool:
    return points(cell) > 0 and not is_written(cell)


def set_up_cells(notebook: Notebook) -> list[Cell]:
    """The teacher's code above the first answer."""
    above = takewhile(lambda cell: not is_answer(cell), notebook.cells)
    return [cell for cell in above if cell.cell_type == "code" and is_locked(cell)]


def error_in(cell: Cell) -> Cell | None:
    """The output that says why a cell failed."""
    errors = (output for output in cell.get("outputs", ()) if output.output_type == "error")
    return next(errors, None)
