"""What is made of a handed-in file before nbgrader runs it, and the table that comes after."""

import csv
import io
import os
import zipfile
from copy import deepcopy
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output
from nbgrader.utils import compute_checksum

from tests.course.students import cell, insert_after, saved, solved, untouched, zipped
from tools import notebooks
from tools.course import marks
from tools.course.submission import collect


@pytest.fixture
def work(fresh_course):
    return solved(fresh_course, "hw1", "ada")


@pytest.fixture
def hand_in(fresh_course, tmp_path):
    def hand_in(notebook, name="hw1 (1).ipynb"):
        (tmp_path / name).write_bytes(notebook if isinstance(notebook, bytes) else saved(notebook))
        submission = collect(tmp_path, notebooks.read(fresh_course.notebook("release", "hw1")))
        if submission.file:
            nbformat.validate(submission.notebook)
        return submission

    return hand_in


def sources(notebook):
    return [one.source for one in notebook.cells]


def without_locked_cells(notebook):
    notebook.cells = [one for one in notebook.cells if not one.metadata.nbgrader.locked]


def every_cell_twice(notebook):
    notebook.cells += deepcopy(notebook.cells)


def without_metadata(notebook):
    for one in [notebook, *notebook.cells]:
        one.metadata = {}


def with_other_types_and_points(notebook):
    for one in notebook.cells:
        one.cell_type, one.metadata.nbgrader.points = "raw", 100


@pytest.mark.parametrize(
    "accident",
    [
        without_locked_cells,
        every_cell_twice,
        without_metadata,
        with_other_types_and_points,
        lambda notebook: notebook.cells.reverse(),
    ],
)
def test_an_accident_changes_nothing(work, hand_in, accident):
    clean = hand_in(work).notebook
    assert cell(clean, "hw1-answer-2").source == cell(work, "hw1-answer-2").source
    accident(work)
    submission = hand_in(work)
    assert submission.notebook == clean and submission.notes == []


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_the_encoding_changes_nothing(work, hand_in, encoding):
    cell(work, "hw1-answer-5").source = "Naïvely, €5"
    submission = hand_in(saved(work).decode().encode(encoding))
    assert submission.notebook == hand_in(work).notebook
    assert bool(submission.notes) == (encoding == "cp1252")  # which can only be guessed


def test_a_blank_copy_is_dropped_and_a_different_one_is_run_in_its_place(
    work, hand_in, fresh_course
):
    blank = cell(untouched(fresh_course, "hw1", ""), "hw1-answer-2")
    insert_after(work, "hw1-answer-2", blank)
    assert blank.source not in sources(hand_in(work).notebook)
    blank.source = "second = 2"
    insert_after(work, "hw1-answer-2", blank)
    submission = hand_in(work)
    order = sources(submission.notebook)
    assert order[order.index(cell(work, "hw1-answer-2").source) + 1] == "second = 2"
    assert submission.notes == ["hw1-answer-2 has copies that differ, run from top to bottom"]


def test_answers_in_cells_of_the_students_own_are_kept(work, hand_in):
    at = work.cells.index(cell(work, "hw1-answer-1"))
    work.cells[at] = new_code_cell("tidy = 1")
    work.cells[-1].source = "YOUR ANSWER HERE"
    pictures = {"a.png": {"image/png": "AAAA"}}
    work.cells += [new_markdown_cell("One."), new_markdown_cell("Two.", attachments=pictures)]
    submission = hand_in(work)
    assert submission.notes == ["missing cell: hw1-answer-1"]
    order = sources(submission.notebook)
    assert not any("raise NotImplementedError" in source for source in order[1:])
    assert order.index("tidy = 1") < order.index(cell(work, "hw1-check-1a").source)
    written = cell(submission.notebook, "hw1-answer-5")
    assert written.source == "One.\n\nTwo." and written.attachments == pictures


def test_an_edited_locked_cell_is_put_back_with_a_note(work, hand_in):
    cell(work, "inventory").source += "\nalpha = 1"
    submission = hand_in(work)
    assert "alpha = 1" not in cell(submission.notebook, "inventory").source
    assert submission.notes == ["inventory was edited: the new text is shown below it"]
    cells = submission.notebook.cells
    shown = cells[cells.index(cell(submission.notebook, "inventory")) + 1]
    assert (shown.cell_type, shown.source) == ("markdown", "    alpha = 1")


def test_an_answer_to_an_older_question_gets_a_note_but_new_line_breaks_do_not(work, hand_in):
    cell(work, "hw1-question-1").source = cell(work, "hw1-question-1").source.replace("\n", " \n")
    older = cell(work, "hw1-question-2")
    older.source += " Do it twice."
    older.metadata.nbgrader.checksum = compute_checksum(older)
    [note] = hand_in(work).notes
    assert note.startswith("differs from the release: hw1-question-2 (")


def without_metadata_or_ids(notebook):
    without_metadata(notebook)
    for one in notebook.cells:
        del one["id"]


TYPED = "The first is *thinned*.\n\nThe second is not."
EDITS = {
    "at the end": lambda question: f"{question}\n\n{TYPED}",
    "on the last line": lambda question: f"{question} {TYPED}",
    "in the middle": lambda question: question.replace("\n2. ", f"\n\n{TYPED}\n\n2. "),
    "in place of the question": lambda question: TYPED,
}


@pytest.mark.parametrize("editor", [lambda _: None, without_metadata, without_metadata_or_ids])
@pytest.mark.parametrize("where", EDITS)
def test_an_answer_in_the_cell_of_the_question_is_the_answer(work, hand_in, where, editor):
    question = cell(work, "hw1-question-5")
    original, question.source = question.source, EDITS[where](question.source)
    cell(work, "hw1-answer-5").source = "YOUR ANSWER HERE"
    editor(work)
    notebook = hand_in(work).notebook
    assert TYPED in cell(notebook, "hw1-answer-5").source
    assert cell(notebook, "hw1-question-5").source == original


def test_an_answer_that_begins_in_the_cell_of_the_question_is_kept_whole(work, hand_in):
    cell(work, "hw1-question-5").source += f"\n\n{TYPED}"
    assert cell(hand_in(work).notebook, "hw1-answer-5").source == f"{TYPED}\n\nIn words."


@pytest.mark.parametrize("editor", [lambda _: None, without_metadata])
@pytest.mark.parametrize("release", ["a2a67bb", "ce3097c", "3b160c4"])
def test_the_wording_of_an_earlier_release_is_not_taken_for_an_answer(hand_in, release, editor):
    with zipfile.ZipFile(Path(__file__).with_name(f"marked-by-{release}.zip")) as course:
        work = nbformat.reads(course.read("release/hw1/hw1.ipynb").decode(), as_version=4)
    question = cell(work, "hw1-question-5")
    editor(work)
    submission = hand_in(work)
    assert cell(submission.notebook, "hw1-answer-5").source == "YOUR ANSWER HERE"
    assert not any("was edited" in note for note in submission.notes)

    question.source += f"\n\n{TYPED}"
    assert cell(hand_in(work).notebook, "hw1-answer-5").source.endswith(TYPED)


@pytest.mark.parametrize(
    ("typed", "read"),
    [
        ("student_id = '007'  # mine", "007"),
        ("student_id=1234", "1234"),
        ('student_id = "...s12"', "s12"),
        ('student_id = "a"\nstudent_id = "b#1"', "b#1"),
        ('name = "Ada"; student_id = "a"; print(name)', "a"),
        ('student_id = "a"\nglobals().update(student_id="b")', "a"),
        ("student_id = “Zoë”", "Zoë"),
        ('student_id = "..."', ""),
        ('student_id = ""', ""),
        ("", ""),
    ],
)
def test_the_id_that_is_reported_is_the_id_that_sets_the_numbers(work, hand_in, typed, read):
    cell(work, "student-id").source = typed
    submission = hand_in(work)
    order = sources(submission.notebook)
    assert order[order.index(cell(work, "inventory").source) - 1] == f"student_id = {read!r}"
    assert submission.student_id == read


@pytest.mark.parametrize(
    "data",
    [b"", b"%PDF-\xff", b"[]", b"{}", b'{"cells": [1]}', b'{"cells": null}', b"[" * 99_999],
    ids=range(7),
)
def test_a_damaged_file_gets_a_note(hand_in, data):
    submission = hand_in(data, "hw1.ipynb")
    assert submission.notes[-1] == "damaged file: hw1.ipynb cannot be read as a notebook"


def test_of_several_files_the_one_with_most_answers_is_marked_and_then_the_newest(
    work, hand_in, tmp_path
):
    assert hand_in(b"%PDF", "hw1.pdf").notes == ["no notebook among: hw1.pdf"]
    assert hand_in(work, "b.ipynb.txt").notes == []
    os.utime(tmp_path / "b.ipynb.txt", (1e9, 1e9))
    assert hand_in(work, "a.ipynb").notes == ["2 files: marked a.ipynb"]
    work.cells.pop()
    assert hand_in(work, "newer.ipynb").notes == ["3 files: marked a.ipynb"]


@pytest.mark.parametrize("name", ["hw1.txt", "hw1", "hw1.json", "hw1.py", "HW1.IPYNB"])
def test_a_notebook_is_known_by_its_contents(work, hand_in, name):
    submission = hand_in(work, name)
    assert submission.student_id == "ada" and submission.notes == []


def test_a_notebook_is_found_in_a_zip_of_the_students_whole_folder(work, hand_in, fresh_course):
    files = {
        "book/exercises/hw1.ipynb": work,
        "book/exercises/hw2.ipynb": untouched(fresh_course, "hw2", "bob"),
        "book/exercises/.ipynb_checkpoints/hw1-checkpoint.ipynb": work,
        "__MACOSX/book/exercises/._hw1.ipynb": b"\x00\x05",
        "book/.vscode/settings.json": b"{}",
    }
    submission = hand_in(zipped(io.BytesIO(), files).getvalue(), "work.zip")
    assert submission.student_id == "ada" and submission.notes == []


@pytest.mark.parametrize(
    ("shown", "whose"),
    [
        ("The inventory of ada:", None),
        ("The inventory of adam:", "the id adam"),
        ("THESE ARE NOT YOUR NUMBERS: fill in your id.", "a blank id"),
    ],
)
def test_an_id_that_was_changed_after_the_work_gets_a_note(work, hand_in, shown, whose):
    cell(work, "student-id").source = "student_id = 'Ada '"
    cell(work, "inventory").outputs = [new_output("stream", text=f"{shown}\nbeta = 1\n")]
    note = f"id changed after the work: the saved output shows the inventory of {whose}"
    assert hand_in(work).notes == ([note] if whose else [])


def test_the_table_keeps_text_as_text_and_notes_shared_ids(tmp_path):
    ids = ["007", "1E5", "3/4", "MAR1", "@a", "s12", "S12", "", ""]
    rows = [marks.Row(f"-Zoë, {n}", one, 16, 4) for n, one in enumerate(ids)]
    marks.note_shared_ids(rows)
    marks.write(path := tmp_path / "hw1.csv", rows)
    assert path.read_bytes().startswith(b"\xef\xbb\xbfstudent,id,")
    with path.open(encoding="utf-8-sig", newline="") as file:
        table = list(csv.DictReader(file))
    assert [row["id"] for row in table] == [*(f'="{one}"' for one in ids[:4]), "'@a", *ids[5:]]
    assert [row["note"] for row in table if row["note"]] == [
        f"same id as -Zoë, {n}" for n in (6, 5)
    ]
    assert table[0]["student"] == "'-Zoë, 0"


def test_a_note_that_begins_with_a_file_name_is_not_a_formula(tmp_path):
    marks.write(path := tmp_path / "hw1.csv", [marks.Row("a", "a", 16, 4, notes=["=A1 is not"])])
    assert ",'=A1 is not," in path.read_text(encoding="utf-8")


def test_a_table_that_the_teacher_has_edited_is_kept(tmp_path):
    path = tmp_path / "hw1.csv"
    assert marks.write(path, []) is None and marks.write(path, []) is None
    path.write_bytes(b"typed in")
    assert marks.write(path, []).read_bytes() == b"typed in"
