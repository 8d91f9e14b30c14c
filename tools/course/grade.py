"""Mark a set: `python -m tools.course.grade DIR SET [--from download.zip] [--sheet export.csv]`.

This runs the students' code, with all the permissions of the user who runs it.
"""

import argparse
from pathlib import Path

from tools import notebooks
from tools.course import download, feedback, marks, sheet, upload
from tools.course.autograde import autograde, read_marks
from tools.course.cells import ID_CELL, grade_id, is_written, points
from tools.course.folder import Course, CourseError, command_line
from tools.course.marks import Row
from tools.course.release import renew
from tools.course.submission import Submission, collect
from tools.notebooks import Notebook


def grade(
    course: Course,
    name: str,
    work: Path | None = None,
    export: Path | None = None,
    column: str = "",
    rescale: bool = False,
) -> None:
    """Mark a set. `work` is the download from Canvas or Moodle, and `export` is the grade sheet."""
    if name not in course.sets():
        raise CourseError(f"SET is {name!r}, but must be one of: {', '.join(course.sets())}.")
    if column and not export:
        raise CourseError(f"COLUMN is {column!r}, but there is no SHEET=export.csv to find it in.")
    if rescale and not export:
        raise CourseError("RESCALE is yes, but there is no SHEET=export.csv to give the maximum.")
    grade_sheet = sheet.read(export, name, column, rescale) if export else None
    release = _current_release(course, name)

    def holds_set(folder: Path) -> bool:
        return bool(collect(folder, release).file)

    submitted = course.folder("submitted")
    remarks = download.unpack(work, submitted, name, holds_set) if work else []
    for stray in *submitted.glob("*.ipynb"), *submitted.glob("*/*.ipynb"):
        remarks.append(download.left_out(stray, submitted, name))
    rows, files = _mark_everyone(course, name, release)
    report = upload.fill(grade_sheet, rows) if grade_sheet else []

    print("Writing feedback.")
    folder = course.root / "marks"
    folder.mkdir(exist_ok=True)
    remarks += feedback.write(course, name, rows, files)
    marks.note_shared_ids(rows)  # after the feedback, which must not name a classmate
    too_high = marks.note_totals_above_maximum(rows)
    marks.write(folder / f"{name}.csv", rows)

    waiting = sum(row.auto is not None and row.total is None for row in rows)
    print(*remarks, f"Marks: {folder / name}.csv", sep="\n")
    print(f"Students with a note in the marks table: {sum(bool(row.notes) for row in rows)}.")
    print(f"Students with a written answer to mark in Formgrader: {waiting}.")
    filled = folder / f"{name}-upload.csv"
    if grade_sheet:
        marks.write_table(filled, grade_sheet.table, grade_sheet.separator)
        print(f"To import into {grade_sheet.system}: {filled}", *report, sep="\n")
    elif filled.exists():
        print(f"{filled} is from an earlier run. To update it, add SHEET=export.csv.")
    if not grade_sheet and any(row.system == "Moodle" for row in rows):
        print("Late work, drafts and groups were not checked. To check them, add SHEET=export.csv.")
    for line in too_high:
        print(line)


def _current_release(course: Course, name: str) -> Notebook:
    renew(course, name)
    release = notebooks.read(course.notebook("release", name))
    if ID_CELL not in map(grade_id, release.cells):
        raise CourseError(f"SET is {name!r}, but its notebook has no cell {ID_CELL}.")
    return release


def _mark_everyone(
    course: Course, name: str, release: Notebook
) -> tuple[list[Row], dict[str, Path | None]]:
    """A row for each student, and the submitted file that their feedback belongs to."""
    submitted = course.folder("submitted")
    students = sorted(path.name for path in submitted.glob("*") if (path / name).is_dir())
    if not students:
        raise CourseError(
            f"Nothing to mark. Give FROM=download.zip, or save each notebook in "
            f"{submitted / 'NAME_NUMBER' / name}."
        )
    print(f"Marking {name}. This runs the students' code, with your permissions on this machine.")
    rows, files = [], {}
    for count, student in enumerate(students, 1):
        print(f"[{count}/{len(students)}] {student}", end=": ", flush=True)
        folder = submitted / student / name
        submission = collect(folder, release)
        rows.append(row := _mark(course, name, student, submission, release))

        own = [file for file in (submission.file, *download.handed_in(folder)) if file]
        files[student] = file = next(filter(download.system_of, own), None)
        row.system = download.system_of(file) if file else ""
        score = "no mark" if row.auto is None else f"{row.auto:g} of {row.auto_max:g}"
        print(score, *row.notes, sep="; ")
    return rows, files


def _mark(
    course: Course, name: str, student: str, submission: Submission, release: Notebook
) -> Row:
    auto_max = sum(points(cell) for cell in release.cells if not is_written(cell))
    written_max = sum(points(cell) for cell in release.cells if is_written(cell))
    row = Row(student, submission.student_id, auto_max, written_max, notes=submission.notes)
    row.has_notebook = bool(submission.file)
    if submission.file:
        if not row.id:
            row.notes.append("missing id: marked with the inventory of a blank id")
        try:
            autograde(course, name, student, submission)
        except (CourseError, OSError, ValueError) as error:
            row.notes.append(f"could not be run: {error}")
            return row
    read_marks(course, name, row)
    if row.auto is not None and not submission.file:
        row.notes.append("these marks are for an earlier file")
    return row


def _path(text: str) -> Path:
    return Path(text).expanduser()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("DIR", help="the course folder")
    parser.add_argument("SET", help="the set to mark, such as hw1")
    parser.add_argument("--from", dest="FROM", type=_path, help="a download from Canvas or Moodle")
    parser.add_argument("--sheet", type=_path, help="the grade sheet of the same system")
    parser.add_argument("--column", default="", help="the sheet's column for this set")
    parser.add_argument(
        "--rescale", action="store_true", help="scale totals to the sheet's maximum"
    )
    given = parser.parse_args()
    with command_line():
        grade(Course(given.DIR), given.SET, given.FROM, given.sheet, given.column, given.rescale)
