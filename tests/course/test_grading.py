"""One class full of accidents, marked into nbgrader's gradebook."""

import contextlib
import io
import re
import shutil
import zipfile
from copy import deepcopy
from pathlib import Path

import nbformat
import pytest
from pypdf import PdfReader

from tests.commands import contents, python
from tests.course.marking import edit, feedback, mark_by_hand, points, table, without_kernels
from tests.course.students import cell, insert_after, saved, solved, untouched, zipped
from tools import notebooks
from tools.course import autograde
from tools.course.create import create
from tools.course.folder import Course, CourseError
from tools.course.grade import grade

pytestmark = pytest.mark.usefixtures("no_kernels")

JOSE, ZOE = "núñezjosé_11", "Zoë [x] O'Hara_22"
SHEET = """\
Student,ID,Section,hw1 (7),hw2 (8)
    Points Possible,,,20.00,20.00
"Núñez, José",11,A,,5.00
Cut,33,A,1.00,
Idle,44,A,,
Absent,99,A,,
"""


def mistaken(course):
    notebook = solved(course, "hw1", "=1+1")
    cell(notebook, "hw1-answer-1").source = "long_cycle = 1 / 0"
    cell(notebook, "hw1-answer-2").source += "\n# My own idea."
    cell(notebook, "hw1-answer-3").source += "\njust_filled = 1 - math.exp(-lam)"
    cell(notebook, "hw1-answer-5").source = "See ![my sketch](attachment:gone.png)."
    insert_after(notebook, "hw1-check-3b", "import seaweed")
    return notebook


@pytest.fixture(scope="module")
def marked(fresh_course, tmp_path_factory):
    folder = shutil.copytree(fresh_course.root, tmp_path_factory.mktemp("marked") / "l'été 2")
    course = Course(folder)
    files = {
        "núñezjosé_11_901_hw1.ipynb": solved(course, "hw1", "00123"),
        f"{ZOE}_assignsubmission_file/hw1 [x].ipynb": mistaken(course),
        "cut_33_903_hw1.ipynb": saved(solved(course, "hw1", "3"))[:5000],
        "idle_44_904_hw1.txt": untouched(course, "hw1", "00123"),  # with José's id
        "muddled_55_905_hw1.ipynb": untouched(course, "hw2", "5"),
        "packer_66_906_work.zip": zipped(
            io.BytesIO(), {"a/hw1.ipynb": untouched(course, "hw1", "...")}
        ).getvalue(),
        "printer_77_907_hw1.pdf": b"%PDF",
        "typist_88_908_hw1.docx": b"PK",
    }
    (folder / "sheet.csv").write_text(SHEET, encoding="utf-8")
    with without_kernels(), contextlib.redirect_stdout(io.StringIO()) as said:
        grade(course, "hw1", zipped(folder / "download.zip", files), folder / "sheet.csv")
    return course, said.getvalue()


@pytest.fixture
def course(marked, tmp_path):
    """A copy to change, in which only José has handed in."""
    shutil.copytree(marked[0].root, tmp_path / "moved")
    for folder in tmp_path.glob("moved/submitted/*"):
        if folder.name != JOSE:
            shutil.rmtree(folder)
    return Course(tmp_path / "moved")


def returned(course):
    with zipfile.ZipFile(course.root / "marks/hw1-feedback.zip") as bundle:
        return {name: bundle.read(name) for name in bundle.namelist()}


def add_to(course, name, code):
    def add(notebook):
        cell(notebook, name).source += f"\n{code}"

    edit(course.notebook("source", "hw1"), add)


def test_a_cell_that_raises_gets_a_note_and_an_unanswered_one_does_not(marked):
    rows = table(marked[0])
    assert points(rows[ZOE]) == ["11", "16", "", "4", ""] and rows[ZOE]["id"] == "'=1+1"
    assert rows[ZOE]["note"].split("; ") == [
        "hw1-answer-1 raised ZeroDivisionError: division by zero",
        "an added cell needs something that is not here: No module named 'seaweed'",
    ]
    assert points(rows["packer_66"]) == ["0", "16", "0", "4", "0"]
    assert rows["packer_66"]["note"] == "missing id: marked with the inventory of a blank id"


def test_what_cannot_be_marked_is_blank_and_both_teacher_and_student_are_told_why(marked):
    reasons = {"cut_33": "damaged file", "muddled_55": "wrong file", "printer_77": "no notebook"}
    for student, reason in reasons.items():
        row = table(marked[0])[student]
        assert points(row) == ["", "16", "", "4", ""] and reason in row["note"]
        assert f"no mark yet, for this reason: {reason}" in feedback(marked[0], student)


def test_the_upload_goes_by_the_number_whatever_id_was_typed(course, marked):
    def upload(course):
        rows = table(course, "hw1-upload.csv", by="ID")
        return [rows[number]["hw1 (7)"] for number in ("11", "33", "44", "99")]

    assert upload(marked[0]) == ["", "1.00", "0", ""]
    assert table(marked[0])["idle_44"]["note"] == f"same id as {JOSE}"
    assert "handed nothing in:\n  Absent (99)" in marked[1]
    assert f"not in the sheet:\n  {ZOE}\n  muddled_55" in marked[1]
    mark_by_hand(course, JOSE, 2.5)
    grade(course, "hw1", export=course.root / "sheet.csv")
    assert upload(course) == ["18.5", "1.00", "", ""]


def test_feedback_begins_with_the_marks_and_says_what_is_wrong(marked):
    page = feedback(marked[0], ZOE)
    assert page.startswith(
        "Feedback on hw1 Problem Mark Problem 1: One cycle 0 of 3 "
        "Problem 2: Lost sales 4 of 4 Problem 3: An inspection 2 of 4 "
        "Problem 4: The expected number of deliveries 5 of 5 "
        "Problem 5: Two other suppliers not marked yet There is no total yet"
    )
    assert "probability of a visit" in page and "My own idea." in page
    assert "import restock" not in page
    assert "josé" not in feedback(marked[0], "idle_44")


def test_canvas_gets_feedback_of_the_type_that_was_handed_in(marked):
    files = returned(marked[0])
    notebook = nbformat.reads(files["cut_33_903_hw1-feedback.ipynb"].decode(), as_version=4)
    nbformat.validate(notebook)
    assert notebook.cells[0].source.startswith("# Feedback on hw1")
    assert b"Total: 0 of 20" in files["idle_44_904_hw1-feedback.txt"]
    with zipfile.ZipFile(io.BytesIO(files["packer_66_906_work-feedback.zip"])) as inner:
        assert b"Total: 0 of 20" in inner.read("feedback.html")
    [page] = PdfReader(io.BytesIO(files["printer_77_907_hw1-feedback.pdf"])).pages
    assert "no notebook among" in page.extract_text()
    assert f"their marking is not complete: {ZOE}, {JOSE}." in marked[1]
    assert len(files) == 5 and "Canvas cannot return feedback on typist_88" in marked[1]


def test_no_solution_rubric_or_hidden_test_reaches_a_student(marked):
    course = marked[0]
    sent = returned(course)["idle_44_904_hw1-feedback.txt"].decode() + feedback(course, "idle_44")
    for name in course.sets():
        release = notebooks.read(course.notebook("release", name))
        shown = "\n".join([*(one.source for one in release.cells), sent])
        for one in notebooks.read(course.notebook("source", name)).cells:
            secrets = re.findall(r"### BEGIN.*?### END|.*\*\*Rubric.*", one.source, re.S)
            lines = [line.strip() for secret in secrets for line in secret.splitlines()]
            assert not [line for line in lines if len(line) > 35 and line in shown]
    assert not re.search("_agree|_mark|Rubric", sent + feedback(course, ZOE))


def test_the_course_has_its_own_name_and_a_second_run_keeps_the_teachers_work(course):
    path = course.notebook("source", "hw2")
    assert re.search(r'COURSE = \\"cours-d-été\d*-20\d\d', path.read_text(encoding="utf-8"))
    edit(path, lambda notebook: cell(notebook, "hw2-question-1").update(source="A new question"))
    mark_by_hand(course, JOSE)
    before = contents(course.root)
    create(course.root)
    changed = {str(p) for p, data in contents(course.root).items() if before.get(p) != data}
    assert {name[:7] for name in changed} <= {"release", "gradebo"}
    assert "A new question" in course.notebook("release", "hw2").read_text(encoding="utf-8")
    with course.gradebook() as gradebook:
        assert gradebook.find_submission("hw1", JOSE).score == 19


def test_the_course_has_a_zip_in_which_a_student_can_do_the_homework(fresh_course, tmp_path):
    shutil.unpack_archive(fresh_course.folder("release") / "restock-notebooks.zip", tmp_path)
    folder = tmp_path / "restock-notebooks/exercises"
    work = solved(fresh_course, "hw1", "ada")
    code = [one.source for one in work.cells if one.cell_type == "code"]
    (folder / "hw1.py").write_text("\n".join([*code, "print(rs.__file__)"]), encoding="utf-8")
    assert str(Path("exercises", "restock", "__init__.py")) in python("hw1.py", cwd=folder)


def test_marks_by_hand_are_read_in_without_running_anything(course, monkeypatch):
    monkeypatch.setattr(autograde, "execute", None)
    mark_by_hand(course, JOSE, 2.5)
    grade(course, "hw1")
    assert points(table(course)[JOSE]) == ["16", "16", "2.5", "4", "18.5"]
    assert "Total: 18.5 of 20" in feedback(course, JOSE) and "Well put." in feedback(course, JOSE)
    page = returned(course)[f"{JOSE}_901_hw1-feedback.ipynb"].decode()
    nbformat.validate(nbformat.reads(page, as_version=4))


def test_a_damaged_resubmission_keeps_the_marks_the_id_and_the_feedback(course, tmp_path):
    mark_by_hand(course, JOSE, 5)
    files = {f"{JOSE}_999_hw1.ipynb": b'{"cells', "bo_2_3_hw1.ipynb": solved(course, "hw1", "bo")}
    grade(course, "hw1", zipped(tmp_path / "late.zip", files))
    row = table(course)[JOSE]
    assert points(row) == ["16", "16", "5", "4", "21"] and row["id"] == '="00123"'
    assert "earlier file" in row["note"] and "hw1-answer-5 has 5 out of 4" in row["note"]
    assert list(returned(course)) == [f"{JOSE}_999_hw1-feedback.ipynb"]


def test_a_run_that_was_killed_is_not_taken_for_finished(course, monkeypatch):
    path = course.notebook("autograded", "hw1", JOSE)
    edit(path, lambda nb: [c.update(execution_count=None) for c in nb.cells if "outputs" in c])
    before = set(course.root.iterdir())

    def fail(*arguments):
        assert set(course.root.iterdir()) == before  # so a kill now would leave nothing behind
        raise OSError("no room")

    monkeypatch.setattr(autograde, "execute", fail)
    grade(course, "hw1")
    assert "could not be run: no room" in table(course)[JOSE]["note"]


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("inventory", "the set-up cell inventory raised AssertionError"),
        ("hw1-check-3b", "the set's own solution fails hw1-check-3b for this id"),
    ],
    ids=["set-up", "test"],
)
def test_a_failure_of_ours_is_not_stored_as_the_students(course, monkeypatch, name, said):
    add_to(course, name, "import os; assert os.environ.get('FAILS_FOR') != student_id")
    monkeypatch.setenv("FAILS_FOR", "00123")
    grade(course, "hw1")
    row = table(course)[JOSE]
    assert row["auto"] == row["total"] == "" and f"could not be run: {said}" in row["note"]
    assert said in feedback(course, JOSE) and not returned(course)
    with course.gradebook() as gradebook:
        assert gradebook.find_submission("hw1", JOSE).score == 16
    monkeypatch.delenv("FAILS_FOR")
    grade(course, "hw1")
    assert table(course)[JOSE]["auto"] == "16"


def test_marks_by_hand_outlast_a_changed_set_and_a_resubmission(course, tmp_path):
    def revise(notebook):
        cell(notebook, "hw1-check-1b").metadata.nbgrader.points = 9
        for kind, part in ("question", ""), ("answer", ""), ("check", "b"):
            new = deepcopy(cell(notebook, f"hw1-{kind}-1{part}"))
            new.id = new.metadata.nbgrader.grade_id = f"hw1-{kind}-6"
            new.source = new.source.replace("tidy", "neat")
            notebook.cells.append(new)
            notebook.cells.remove(cell(notebook, f"hw1-{kind}-4"))

    mark_by_hand(course, JOSE)
    edit(course.notebook("source", "hw1"), revise)
    grade(course, "hw1")
    row = table(course)[JOSE]
    assert points(row) == ["18", "27", "3", "4", "21"]
    assert "missing cell: hw1-answer-6" in row["note"] and "by hand" not in row["note"]

    under_a_new_name = {"garcíajosé_11_999_hw1-2.ipynb": solved(course, "hw1", "00123")}
    download = zipped(tmp_path / "late.zip", under_a_new_name)
    for _ in range(2):
        grade(course, "hw1", download)
        [row] = table(course).values()
        assert points(row) == ["27", "27", "3", "4", ""]
        assert row["note"] == "changed since it was marked by hand: check those marks"
    mark_by_hand(course, JOSE, 4)
    grade(course, "hw1")
    row = table(course)[JOSE]
    assert row["note"] == "" and row["total"] == "31" and "Well put." in feedback(course, JOSE)


def mistype(name, right, wrong):
    def change(notebook):
        cell(notebook, name).source = cell(notebook, name).source.replace(right, wrong)

    return change


MISTAKES = {
    "hw1-answer-5 was removed, but has marks given by hand": lambda nb: nb.cells.pop(),
    "Duplicate grade id": lambda nb: nb.cells[8].update(metadata=nb.cells[4].metadata),
    "do not match": mistype("hw1-check-1a", "### BEGIN HIDDEN TESTS", "#BEGN"),
    "TEST' is not a marker": mistype("hw1-check-1a", "BEGIN HIDDEN TESTS", "BEGIN HIDDEN TEST"),
    "solution' is not a marker": mistype("hw1-answer-1", "### BEGIN SOLUTION", " # begin solution"),
    "hw1-check-1a raised NameError": mistype("hw1-check-1a", "d + wait", "d + wiat"),
    "hw1-check-3b raised AssertionError": mistype("hw1-check-3b", "beta - mu", "beta + mu"),
    "hw1-answer-2 raised SyntaxError": mistype("hw1-answer-2", "lost = 0", "lost = "),
    "inventory raised AttributeError": mistype("inventory", "homework.agree", "homework.agre"),
}


@pytest.mark.parametrize("said", MISTAKES)
def test_a_mistake_in_the_source_is_named_and_harms_nothing(course, said):
    mark_by_hand(course, JOSE)
    edit(course.notebook("source", "hw1"), MISTAKES[said])
    before = contents(course.root)
    with pytest.raises(CourseError, match=said):
        grade(course, "hw1")
    assert contents(course.root) == before


def test_making_the_course_refuses_a_faulty_set_every_time_and_releases_the_others(course):
    add_to(course, "hw1-check-4", "assert False")
    for name in course.sets():
        shutil.rmtree(course.root / "release" / name)
    for _ in range(2):
        with pytest.raises(CourseError, match="not get full marks:\n  the cell hw1-check-4"):
            create(course.root)
    assert sorted(path.stem for path in course.root.glob("release/*/*")) == ["hw2", "hw3", "hw4"]


@pytest.mark.parametrize("name", ["hw1.csv", "hw1-upload.csv"])
def test_a_table_that_is_open_in_excel_gets_advice(course, monkeypatch, name):
    def replace_as_on_windows(path, target, replace=Path.replace):
        if target.name == name:
            raise PermissionError(13, "Access is denied")
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", replace_as_on_windows)
    with pytest.raises(CourseError, match=f"{name} cannot be written.*close it and run again"):
        grade(course, "hw1", export=course.root / "sheet.csv")


def test_a_wrong_folder_or_set_is_refused(course, tmp_path):
    with pytest.raises(CourseError, match="inside the checkout"):
        create(notebooks.ROOT / "_build/course")
    with pytest.raises(CourseError, match="DIR is empty"):
        create("")
    with pytest.raises(CourseError, match="needs a path without"):
        create(tmp_path / "stats [old]")
    with pytest.raises(CourseError, match="not a course"):
        Course(tmp_path / "typo")
    with pytest.raises(CourseError, match="SET is 'hw9', but must be one of: hw1, hw2, hw3, hw4"):
        grade(course, "hw9")
    with pytest.raises(CourseError, match="COLUMN is 'hw1', but there is no SHEET"):
        grade(course, "hw1", column="hw1")
    with pytest.raises(CourseError, match="RESCALE is yes, but there is no SHEET"):
        grade(course, "hw1", rescale=True)
    with pytest.raises(CourseError, match="Nothing to mark"):
        grade(course, "hw3")
