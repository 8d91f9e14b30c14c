"""Update a set's student notebook, and its entry in the gradebook, from the teacher's source."""

import re
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from nbgrader import utils
from nbgrader.api import Comment, Grade, Gradebook, MissingEntry
from nbgrader.preprocessors import ClearOutput

from tools import notebooks
from tools.course.cells import ID_CELL, grade_id, is_answer
from tools.course.execution import execute, failed_set_up, failed_tests, what_happened
from tools.course.folder import Course, CourseError
from tools.notebooks import Cell, Notebook

_REGIONS = "SOLUTION", "HIDDEN TESTS", "MARK SCHEME"
_LIKE_A_MARKER = re.compile(
    r"^[ \t]*[#=]+\W*(?:begin|end)[\W_]*(?:sol|hid|mark|test).*", re.I | re.M
)


def renew(course: Course, name: str) -> None:
    """Release a set. If the source has an error, raise and keep the old release and marks."""
    _delete_scratch_folders(course)
    path = course.notebook("source", name)
    last_checked = course.folder("release") / f".{name}.checked"
    fingerprint = course.fingerprint(name)
    try:
        source = notebooks.read(path)
        if not last_checked.exists() or last_checked.read_bytes() != fingerprint.encode():
            _check_markers(source)
            _try_release(course, name)
            _check_solution(course, name)
        with course.gradebook() as gradebook:
            _match_cells(gradebook, name, source)
        course.generate_release(name)
    except (CourseError, notebooks.NotebookError, ValueError) as error:
        raise CourseError(f"{path} cannot be released: {error}") from None
    notebooks.write_whole(last_checked, fingerprint)


def run_solution(course: Course, name: str, student_id: str | None = None) -> Notebook:
    """The teacher's notebook with its outputs, for a student's id or the id in the source."""
    notebook = notebooks.read(course.notebook("source", name))
    course.apply(notebook, {}, ClearOutput)
    for cell in notebook.cells:
        if grade_id(cell) == ID_CELL and student_id is not None:
            cell.source = f"student_id = {student_id!r}"
    execute(course, name, notebook)
    return notebook


def _check_solution(course: Course, name: str) -> None:
    notebook = run_solution(course, name)
    faults = failed_set_up(notebook)[:1]
    if not faults and (tests := failed_tests(notebook)):
        answers = {grade_id(c): what_happened(c) for c in notebook.cells if is_answer(c)}
        faults = [f"{cell} {fault}" for cell, fault in (answers | tests).items() if fault]
    if faults:
        listed = "".join(f"\n  the cell {fault}" for fault in faults)
        raise CourseError(f"its own solution does not get full marks:{listed}")


def _try_release(course: Course, name: str) -> None:
    """Use a temporary folder, since nbgrader deletes the old release before it finds errors."""
    with TemporaryDirectory() as elsewhere:
        course.generate_release(
            name,
            CourseDirectory={"release_directory": elsewhere},
            GenerateAssignment={"no_database": True},
            SaveCells={"enabled": False},
        )


def _delete_scratch_folders(course: Course) -> None:
    """Delete folders left by an interrupted older version, unless they hold any other files."""
    copies = {f"{name}/{name}.ipynb" for name in course.sets()}
    for folder in filter(Path.is_dir, course.root.glob("scratch-????????")):
        files = filter(Path.is_file, folder.rglob("[!.]*"))
        if {f"{file.parent.name}/{file.name}" for file in files} <= copies:
            shutil.rmtree(folder, ignore_errors=True)


def _check_markers(source: Notebook) -> None:
    """nbgrader would hand out whatever follows a mistyped BEGIN."""
    for number, cell in enumerate(source.cells, 1):
        where = grade_id(cell) or number
        for line in _LIKE_A_MARKER.findall(cell.source):
            if not re.search(f"(BEGIN|END) ({'|'.join(_REGIONS)})", line):
                raise CourseError(
                    f"in cell {where}, {line.strip()!r} is not a marker. "
                    f"After BEGIN or END, write one of: {', '.join(_REGIONS)}."
                )
        for region in _REGIONS:
            if cell.source.count(f"BEGIN {region}") != cell.source.count(f"END {region}"):
                raise CourseError(f"in cell {where}, BEGIN and END {region} do not match.")


def _match_cells(gradebook: Gradebook, name: str, source: Notebook) -> None:
    """Add and remove cells in the gradebook, which nbgrader will not do once there are marks."""
    try:
        stored = gradebook.find_notebook(name, name)
    except MissingEntry:
        return
    if not stored.submissions:
        return
    kinds = {
        "grade": [cell for cell in source.cells if utils.is_grade(cell)],
        "task": [cell for cell in source.cells if utils.is_task(cell)],
        "solution": [cell for cell in source.cells if utils.is_solution(cell)],
        "source": [cell for cell in source.cells if utils.is_locked(cell)],
    }
    kinds["source"] += kinds["task"] + kinds["solution"]
    for kind, cells in kinds.items():
        for old in getattr(stored, f"{kind}_cells"):
            if old.name in map(grade_id, cells):
                continue
            grades, comments = (getattr(old, rows, None) or [] for rows in ("grades", "comments"))
            if any(grade.manual_score is not None or grade.extra_credit for grade in grades):
                raise CourseError(
                    f"the cell {old.name} was removed, but has marks given by hand. Restore it "
                    "with that id, or first clear its marks in Formgrader."
                )
            for row in *grades, *comments, old:
                gradebook.db.delete(row)
    gradebook.db.commit()
    for kind, cells in kinds.items():
        for cell in cells:
            if grade_id(cell) not in [old.name for old in getattr(stored, f"{kind}_cells")]:
                _add_cell(gradebook, name, kind, cell)


def _add_cell(gradebook: Gradebook, name: str, kind: str, cell: Cell) -> None:
    graded = kind in ("grade", "task")
    fields = {} if kind == "solution" else {"cell_type": cell.cell_type}
    if graded:
        fields["max_score"] = cell.metadata.nbgrader.points
    new = getattr(gradebook, f"add_{kind}_cell")(grade_id(cell), name, name, **fields)
    for submission in new.notebook.submissions:
        if graded:
            gradebook.db.add(Grade(cell_id=new.id, notebook=submission))
        if kind in ("solution", "task"):
            gradebook.db.add(Comment(cell_id=new.id, notebook=submission))
    gradebook.db.commit()
