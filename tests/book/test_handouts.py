import copy
import re

import pytest

from tests.book.chapters import CHAPTERS, EXERCISES, PARAMETERS, code_cells
from tests.commands import contents
from tools import notebooks
from tools.course import handouts


@pytest.fixture
def course(tmp_path):
    folder = tmp_path / "_build/handouts"
    assert handouts.write(folder) == []
    return folder


@pytest.mark.chapter
def test_student_notebooks_hold_the_questions_and_no_solution(course):
    for name, exercises in EXERCISES.items():
        student = notebooks.read(course / f"student/{name}.ipynb")
        text = "\n".join(cell.source for cell in student.cells)
        assert not any(cell.outputs for cell in code_cells(student))
        assert not re.search(r"solution</summary>|BEGIN SOLUTION", text, re.I)
        assert re.findall(r"\]\((.*?)\)", text) == [f"../chapters/{name}.ipynb"], (
            f"a link in a question of {name} would be dead in a student's notebook: use plain words"
        )
        assert "restock-notebooks.zip" in text
        in_words = [
            one for one in exercises if "check" not in one.parts or "In words" in one.question
        ]
        assert text.count("YOUR ANSWER HERE") == len(in_words), (
            f"in {name}, begin a request for a written answer with '**In words:**'"
        )
        for one in exercises:
            assert one.question.split("\n\n", 2)[2] in text
            given = "\n".join(
                [one.question, one.parts.get("answer", ""), one.parts.get("check", "")]
            )
            secret = f"{one.parts['explanation']}\n{one.parts.get('solution', '')}".splitlines()
            shown = [line for line in secret if line in text and line not in given]
            assert not [line for line in shown if len(line) > 8], (
                f"the student's notebook shows a line of the solution of {one.label}: reword it"
            )


def test_writing_again_changes_nothing(course):
    before = contents(course)
    assert handouts.write(course) == []
    assert contents(course) == before


@pytest.mark.parametrize("record", ["kept", "lost", "damaged"])
def test_edited_handouts_survive(course, record):
    edited = [course / "student/2-level.ipynb", course / "source/2-level/2-level.ipynb"]
    for path in [*edited, course / "grades.csv"]:
        path.write_text("my work")
    if record == "lost":
        (course / ".written.json").unlink()
    elif record == "damaged":
        (course / ".written.json").write_text("[1")
    for _ in range(2):
        assert handouts.write(course) == edited
    assert {path.read_text() for path in [*edited, course / "grades.csv"]} == {"my work"}


def test_untouched_handouts_follow_the_chapters(course, monkeypatch):
    monkeypatch.setattr(handouts, "INSTRUCTIONS", "New instructions.")
    assert handouts.write(course) == []
    assert b"New instructions." in (course / "student/2-level.ipynb").read_bytes()


def test_a_student_can_edit_only_the_answers_and_delete_nothing_that_is_graded(course):
    for name in EXERCISES:
        for cell in notebooks.read(course / f"student/{name}.ipynb").cells[1:]:
            is_answer = cell.metadata.nbgrader.grade_id.startswith(("answer", "words"))
            assert (cell.metadata.editable, cell.metadata.deletable) == (is_answer, False)


@pytest.mark.parametrize("name", [name for name in EXERCISES if name in PARAMETERS])
def test_handouts_keep_the_books_numbers(name):
    changed = copy.deepcopy(CHAPTERS[name])
    (cell,) = (cell for cell in changed.cells if notebooks.tagged(cell, "parameters"))
    cell.source = "capacity = 77"
    assert handouts.handout(changed, teacher=True) == handouts.handout(CHAPTERS[name], teacher=True)
