"""A class in Moodle, from its download to the marks and feedback that go back."""

import re
import shutil
import zipfile

import pytest

from tests.commands import contents
from tests.course.marking import feedback, mark_by_hand, table
from tests.course.students import cell, solved, zipped
from tools import notebooks
from tools.course.folder import Course, CourseError
from tools.course.grade import grade

pytestmark = pytest.mark.usefixtures("no_kernels")

ANA, BO = "Ana Ruiz_1", "Bo Li_2"
SHEET = """\
Identifier,Full name,Status,Grade,Maximum Grade
Participant 1,Ana Ruiz,Submitted for grading - 2 days late,,20.00
Participant 2,Cy Ek,Submitted for grading,,20.00
"""


def mark(course, works, file="hw1.ipynb"):
    files = {f"{student}_assignsubmission_file/{file}": work for student, work in works.items()}
    grade(course, "hw1", zipped(course.root.parent / "download.zip", files))


def upload(course):
    (path := course.root.parent / "export.csv").write_text(SHEET, encoding="utf-8")
    grade(course, "hw1", export=path)
    return [row["Grade"] for row in table(course, "hw1-upload.csv", by="Identifier").values()]


def pages(course):
    with zipfile.ZipFile(course.root / "marks/hw1-feedback.zip") as bundle:
        return bundle.namelist()


@pytest.fixture
def course(new_course):
    """Ana's marking is complete."""
    mark(new_course, {ANA: solved(new_course, "hw1", "ana")})
    mark_by_hand(new_course, ANA)
    return new_course


def test_a_resubmission_has_no_page_until_it_is_marked_and_then_one_of_the_same_name(
    course, capsys
):
    grade(course, "hw1")
    assert pages(course) == (first := [f"{ANA}_assignsubmission_file_hw1-feedback.html"])
    mark(course, {ANA: solved(course, "hw1", "Ana")}, "final version.ipynb")
    assert pages(course) == [] and f"marking is not complete: {ANA}." in capsys.readouterr().out
    mark_by_hand(course, ANA, 4)
    grade(course, "hw1")
    assert pages(course) == first


def test_a_stranger_gets_neither_the_mark_nor_the_feedback(course):
    mark(course, {BO: solved(course, "hw1", "bo")})
    mark_by_hand(course, BO)
    assert upload(course) == ["19", ""]
    assert [page.partition("_assign")[0] for page in pages(course)] == [ANA]


def test_a_penalty_given_in_formgrader_lasts(course):
    with course.gradebook() as gradebook:
        gradebook.find_grade("hw1-check-4", "hw1", "hw1", ANA).manual_score = 3
        gradebook.db.commit()
    shutil.rmtree(course.folder("autograded"))
    assert upload(course) == ["17", ""]
    assert table(course)[ANA]["note"] == "2 days late, says Moodle"


def test_an_answer_in_the_cell_of_the_question_waits_for_the_teacher(new_course):
    work = solved(new_course, "hw1", "ana")
    cell(work, "hw1-question-5").source += "\n\nMy answer."
    cell(work, "hw1-answer-5").source = "YOUR ANSWER HERE"
    mark(new_course, {ANA: work})
    assert upload(new_course) == ["", ""] and pages(new_course) == []
    page = feedback(new_course, ANA)
    assert "You wrote: My answer." in page and "No response" not in page
    mark_by_hand(new_course, ANA)
    assert upload(new_course) == ["19", ""]


@pytest.mark.parametrize("out_of", [None, 20, 100])
@pytest.mark.parametrize(("extra", "total"), [(1, 20), (1.5, 20.5), (15, 34)])
def test_a_total_above_the_maximum_is_noted_and_printed_last(course, capsys, out_of, extra, total):
    with course.gradebook() as gradebook:
        gradebook.find_grade("hw1-answer-5", "hw1", "hw1", ANA).extra_credit = extra
        gradebook.db.commit()
    (path := course.root / "export.csv").write_text(SHEET.replace("20.00", str(out_of)), "utf-8")
    grade(course, "hw1", export=path if out_of else None, rescale=out_of == 100)
    *_, warning, last = capsys.readouterr().out.splitlines()
    note = table(course)[ANA]["note"]
    if total > 20:
        assert f"{total} out of 20" in note and f"hw1-answer-5 has {3 + extra} out of 4" in note
        assert "Moodle skips" in warning and last == f"  {ANA}: {total} out of 20"
    else:
        assert "out of" not in note and "maximum" not in warning + last


def test_the_guides_first_run_reports_late_work_before_any_marking_by_hand(new_course, capsys):
    guide = (notebooks.ROOT / "chapters/teaching.md").read_text(encoding="utf-8")
    first_run = re.search(r"^make grade .*", guide, re.M)[0]
    assert "FROM=" in first_run and "SHEET=" in first_run

    mark(new_course, {ANA: solved(new_course, "hw1", "ana")})
    assert "add SHEET=" in capsys.readouterr().out
    assert upload(new_course) == ["", ""]
    assert "Ana Ruiz (1): 2 days late" in capsys.readouterr().out


@pytest.mark.parametrize("muddled", [0, 1])
def test_the_download_of_another_set_changes_nothing(course, muddled):
    works = {f"Student {n}_{n}": solved(course, "hw2", n) for n in range(10)}
    works[BO + "0"] = solved(course, "hw1", "bo") if muddled else b"%PDF"
    before = contents(course.root)
    with pytest.raises(CourseError, match=f"{muddled} of 11 students .* Nothing was changed"):
        mark(course, works)
    changed = [path for path, data in contents(course.root).items() if before.get(path) != data]
    assert {path.parts[0] for path in changed} <= {"release", "gradebook.db"}  # renewed as ever


def test_a_student_is_removed_by_deleting_their_folder(course):
    mark(course, {ANA: solved(course, "hw1", "ana"), BO: b"%PDF"})
    assert list(table(course)) == [ANA, BO] and len(pages(course)) == 2
    shutil.rmtree(course.folder("submitted") / BO / "hw1")
    grade(course, "hw1")
    assert list(table(course)) == [ANA] and len(pages(course)) == 1


def test_one_right_number_of_two_earns_its_points(new_course):
    work = solved(new_course, "hw1", "ana")
    cell(work, "hw1-answer-1").source += "\ndel long_cycle"
    mark(new_course, {ANA: work})
    page = feedback(new_course, ANA)
    assert table(new_course)[ANA]["auto"] == "15" and "One cycle 2 of 3" in page
    assert "long_cycle has no value yet" in page and "tidy is right." in page


def test_nbgraders_folders_can_be_moved(new_course):
    work = solved(new_course, "hw1", "ana")
    steps = "source", "release", "submitted", "autograded", "feedback"
    (moved := new_course.root / "my").mkdir()
    new_course.folder("source").rename(moved / "source")
    shutil.rmtree(new_course.folder("release"))
    with new_course.settings.open("a", encoding="utf-8") as file:
        file.writelines(f"c.CourseDirectory.{step}_directory = 'my/{step}'\n" for step in steps)
    mark(course := Course(new_course.root), {ANA: work})
    assert table(course)[ANA]["auto"] == "16"
    assert {path.name for path in moved.iterdir()} == set(steps)

    with course.settings.open("a", encoding="utf-8") as file:
        file.write("c.CourseDirectory.directory_structure = '{student_id}/{nbgrader_step}'")
    with pytest.raises(CourseError, match="sets directory_structure"):
        Course(course.root)
