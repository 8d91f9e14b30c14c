"""Mark one student's notebook into nbgrader's gradebook, and read the marks back."""

from nbgrader.api import Grade, Gradebook, MissingEntry
from nbgrader.preprocessors import OverwriteCells, SaveAutoGrades
from nbgrader.utils import compute_checksum

from tools import notebooks
from tools.course.cells import ADDED, grade_id, is_answer, is_answer_in_words, is_written
from tools.course.execution import (
    execute,
    failed_set_up,
    failed_tests,
    was_stopped,
    what_happened,
)
from tools.course.folder import Course, CourseError
from tools.course.marks import Row
from tools.course.release import run_solution
from tools.course.submission import Submission
from tools.notebooks import Cell, Notebook


def autograde(course: Course, name: str, student: str, submission: Submission) -> None:
    """Run the notebook, unless the work, the teacher's files and the settings are all unchanged.

    A failure that the student did not cause raises `CourseError`, and nothing is stored.
    """
    stamp = {"work": submission.digest, "tests": course.fingerprint(name)}
    before = marked_notebook(course, name, student)
    last = before.metadata.get("grading", {}) if before else {}
    with course.gradebook() as gradebook:
        grades = grades_of(gradebook, name, student)
        by_hand = {one.id: one.needs_manual_grade for one in grades if one.manual_score is not None}
    new_words = bool(before) and _words_differ(before, submission.notebook)
    if grades and _ran_properly(before) and stamp.items() <= last.items() and not new_words:
        return

    notebook = submission.notebook
    place = {"assignment": name, "notebook": name, "student": student, "db_url": course.db_url}
    course.apply(notebook, {"nbgrader": place}, OverwriteCells)  # puts the hidden tests in
    execute(course, name, notebook)
    _raise_if_the_set_failed(course, name, submission)

    changed = bool(by_hand) and (new_words or last.get("work", stamp["work"]) != stamp["work"])
    again = changed or last.get("again", False)
    notebook.metadata.grading = stamp | {"again": again, "id": submission.student_id}
    with course.gradebook() as gradebook:
        gradebook.update_or_create_student(student)
        gradebook.update_or_create_submission(name, student)
    course.apply(notebook, {"nbgrader": place}, SaveAutoGrades)
    if not changed:  # undo nbgrader's request to review every mark given by hand
        with course.gradebook() as gradebook:
            for grade in grades_of(gradebook, name, student):
                grade.needs_manual_grade = by_hand.get(grade.id, grade.needs_manual_grade)
            gradebook.db.commit()

    # The stamp is written last, so that an interrupted run does not look finished.
    path = course.notebook("autograded", name, student)
    course.copy_data_files(name, path.parent)
    notebooks.write_whole(path, notebooks.as_text(notebook))


def _words_differ(before: Notebook, now: Notebook) -> bool:
    """An older version may have overlooked part of a written answer in the same file."""
    marked = {grade_id(cell): cell.source for cell in before.cells}
    answers = filter(is_answer_in_words, now.cells)
    return any(marked.get(grade_id(cell), cell.source) != cell.source for cell in answers)


def _raise_if_the_set_failed(course: Course, name: str, submission: Submission) -> None:
    if failures := failed_set_up(submission.notebook):
        raise CourseError(f"the set-up cell {failures[0]}")
    if lost := failed_tests(submission.notebook):
        solution = run_solution(course, name, submission.student_id)
        if shared := [test for test in failed_tests(solution) if test in lost]:
            raise CourseError(f"the set's own solution fails {shared[0]} for this id")


def read_marks(course: Course, name: str, row: Row) -> None:
    """Fill in the row from the gradebook, with notes on what went wrong in the run."""
    notebook = marked_notebook(course, name, row.student)
    if not _ran_properly(notebook):
        return
    written = {grade_id(cell) for cell in notebook.cells if is_written(cell)}
    grading = notebook.metadata.get("grading", {})
    row.id = grading.get("id", row.id)  # the latest file may be unreadable
    with course.gradebook() as gradebook:
        grades = grades_of(gradebook, name, row.student)
        for one in grades:
            if one.score > one.max_score:  # the score includes any extra credit
                row.notes.append(f"{one.name} has {one.score:g} out of {one.max_score:g}")
        row.auto = total([grade for grade in grades if grade.name not in written])
        row.written = total([grade for grade in grades if grade.name in written])
        unreviewed = any(one.manual_score is not None and one.needs_manual_grade for one in grades)
    row.needs_review = unreviewed and grading.get("again", False)
    if row.needs_review:
        row.notes.append("changed since it was marked by hand: check those marks")
    for cell in notebook.cells:
        if (fault := what_happened(cell)) and _deserves_a_note(cell, fault):
            row.notes.append(f"{grade_id(cell) or 'an added cell'} {fault}")


def _deserves_a_note(cell: Cell, fault: str) -> bool:
    """An answer that is merely wrong or missing needs no note."""
    if was_stopped(cell) or fault.startswith("needs") or cell.get("id", "").startswith(ADDED):
        return True
    return is_answer(cell) and cell.metadata.nbgrader.get("checksum") != compute_checksum(cell)


def total(grades: list[Grade]) -> float | None:
    """The sum of the scores, or None if any of them is not marked yet."""
    if not grades or any(one.manual_score is None and one.auto_score is None for one in grades):
        return None
    return sum(one.score for one in grades)


def grades_of(gradebook: Gradebook, name: str, student: str) -> list[Grade]:
    try:
        return gradebook.find_submission_notebook(name, name, student).grades
    except MissingEntry:
        return []


def marked_notebook(course: Course, name: str, student: str) -> Notebook:
    """The student's notebook in `autograded`, or None if it is missing or unreadable."""
    try:
        return notebooks.read(course.notebook("autograded", name, student))
    except (OSError, notebooks.NotebookError):
        return None


def _ran_properly(notebook: Notebook) -> bool:
    """nbgrader's own Autograde may leave a notebook that was never run, or whose set-up failed."""
    ran = notebook and any(cell.get("execution_count") for cell in notebook.cells)
    return bool(ran) and not failed_set_up(notebook)
