"""What the releases handed out, and courses that they made and marked."""

import shutil
from pathlib import Path

import pytest
from nbformat import from_dict

from tests.course.marking import edit, feedback, mark_by_hand, points, table
from tests.course.students import cell
from tests.course.test_homework import set_up
from tools import notebooks
from tools.course import autograde
from tools.course.folder import Course
from tools.course.grade import grade

pytestmark = pytest.mark.usefixtures("no_kernels")

NUMBERS = {
    "hw1": {"beta": 16.35, "alpha": 6.404, "mu": 1.762, "lam": 0.5409, "inspection": 12.83},
    "hw2": {"beta": 48.98, "alpha": 21.87, "mu": 3.658, "lam": 0.3707}
    | {"reserve": 3.537, "gauge": 14.82, "opens": 20.5, "length": 16.25},
    "hw3": {"beta": 22.55, "alpha": 10.13, "mu": 2.779, "lam": 0.69, "c1": 51.37, "c2": 1.136},
    "hw4": {"beta": 23.71, "alpha": 7.327, "mu": 3.151, "lam": 0.6481}
    | {"c1": 229.0, "c2": 1.108, "c3": 19.04, "target": 0.99573},
}


@pytest.fixture
def course(tmp_path):
    """Only hw1, and without its feedback."""
    shutil.unpack_archive(Path(__file__).with_name("marked-by-a2a67bb.zip"), tmp_path / "old")
    return Course(tmp_path / "old")


def marks(course):
    columns = "id", "auto", "auto_max", "written", "written_max", "note"
    return {student: [row[key] for key in columns] for student, row in table(course).items()}


@pytest.mark.parametrize("name", NUMBERS)
def test_an_id_keeps_its_numbers(name):
    given = set_up(name, "Zoë7")["GIVEN"]
    assert NUMBERS[name].items() <= given.items()
    assert name != "hw4" or given["logbook"][:3] + given["logbook"][-2:] == [1.3, 2.4, 1, 1.4, 2.4]


def test_a_marked_course_keeps_its_marks_whether_or_not_the_work_is_run_again(course, monkeypatch):
    before = marks(course)
    with monkeypatch.context() as patch:
        patch.setattr(autograde, "execute", None)
        grade(course, "hw1")
    assert marks(course) == before and not list(course.root.glob("marks/*edited*"))
    assert [row["total"] for row in table(course).values()] == ["", "", "18.5"]
    assert "Well put." in feedback(course, "ruizana_11")

    shutil.rmtree(course.root / "autograded")
    grade(course, "hw1")
    assert marks(course) == before and table(course)["ruizana_11"]["total"] == "18.5"


def test_a_course_with_totals_keeps_them_though_new_ones_give_each_number_its_points(tmp_path):
    shutil.unpack_archive(Path(__file__).with_name("marked-by-ce3097c.zip"), tmp_path)
    before = table(course := Course(tmp_path))
    grade(course, "hw1")
    assert table(course) == before
    assert points(before["Bo Li_102"]) == ["13", "16", "3", "4", "16"]  # one number of two is wrong


@pytest.fixture
def course_with_points_for_each_number(tmp_path):
    """Ana has a script and extra credit. Bo answered in the question's cell, and Cy not at all."""
    shutil.unpack_archive(Path(__file__).with_name("marked-by-3b160c4.zip"), tmp_path)
    return Course(tmp_path)


@pytest.mark.parametrize("run_again", [False, True])
def test_a_stored_course_keeps_its_marks_and_gets_the_fixes(
    course_with_points_for_each_number, run_again
):
    before = table(course := course_with_points_for_each_number)
    assert [row["total"] for row in before.values()] == ["35", "16", "15"]
    if run_again:
        shutil.rmtree(course.root / "autograded")
    grade(course, "hw1")
    ana, bo, cy = table(course).values()
    assert cy == before["Cy Ek_103"]
    assert points(ana) == points(before["Ana Ruiz_101"]) and "35 out of 20" in ana["note"]
    assert "onerror" not in (course.root / "feedback/Ana Ruiz_101/hw1/hw1.html").read_text("utf-8")
    assert points(bo) == ["16", "16", "", "4", ""]
    assert "You wrote: The first is a thinned Poisson process." in feedback(course, "Bo Li_102")

    mark_by_hand(course, "Bo Li_102", 2)
    grade(course, "hw1")
    assert table(course)["Bo Li_102"]["total"] == "18"


def test_a_mark_given_without_seeing_the_answer_must_be_checked(course_with_points_for_each_number):
    mark_by_hand(course := course_with_points_for_each_number, "Bo Li_102", 0)
    grade(course, "hw1")
    row = table(course)["Bo Li_102"]
    assert row["total"] == "" and "changed since it was marked by hand" in row["note"]


def test_what_an_older_version_left_behind_is_repaired(course):
    def stall(notebook):
        error = {"output_type": "error", "ename": "CellStopped", "evalue": "", "traceback": []}
        cell(notebook, "tools").outputs = [from_dict(error)]

    edit(course.notebook("autograded", "hw1", "libo_22"), stall)
    with course.gradebook() as gradebook:
        gradebook.find_grade("hw1-check-1", "hw1", "hw1", "libo_22").auto_score = 0
        gradebook.db.commit()
    shutil.copytree(course.root / "autograded", course.root / "scratch-k1ll3d_x")
    notebooks.write_whole(course.root / "scratch-thoughts/plan.txt", "The teacher's own.")
    grade(course, "hw1")
    assert table(course)["libo_22"]["auto"] == "12"
    assert [path.name for path in course.root.glob("scratch-*")] == ["scratch-thoughts"]
