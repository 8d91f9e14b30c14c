"""One class full of accidents, marked by the real commands and the real nbgrader."""

import csv
import html
import re
import shutil
import zipfile
from copy import deepcopy

import pytest

from tests.commands import contents, python
from tests.course.students import cell, insert_after, saved, solved, untouched, zipped
from tools import notebooks
from tools.course import autograde
from tools.course.create import create
from tools.course.folder import Course, CourseError
from tools.course.grade import grade

JOSE, ZOE = "núñezjosé_11", "Zoë O'Hara_22"


def careless(course):
    """Every accident that should cost nothing, at once."""
    notebook = solved(course, "hw1", "00123")
    insert_after(notebook, "hw1-answer-1", cell(notebook, "hw1-answer-1"))
    notebook.cells.remove(cell(notebook, "hw1-check-3"))
    notebook.metadata.kernelspec.name = "conda-env-stats-py"
    answer = cell(notebook, "hw1-answer-2")
    answer.source = answer.source.replace("    stock, lost", "    noisy()\n    stock, lost")
    noisy = "def noisy():\n    np.log(0)\n    print('oh', file=sys.stderr)"
    insert_after(notebook, "hw1-question-2", noisy)
    for one in notebook.cells:
        one.source = one.source.replace("\n", "\r\n")
    return b"\xef\xbb\xbf" + saved(notebook).replace(b"\n", b"\r\n")


def stuck(course):
    notebook = solved(course, "hw1", "=1+1")
    loop = "while True:\n    try: print('again')\n    except: pass"
    cell(notebook, "hw1-answer-1").source = loop
    cell(notebook, "hw1-answer-3").source += "\njust_filled = 1 - math.exp(-lam)"
    insert_after(notebook, "hw1-check-3", "exit()", "import seaweed")
    return notebook


@pytest.fixture(scope="module")
def marked(fresh_course, tmp_path_factory):
    folder = shutil.copytree(fresh_course.root, tmp_path_factory.mktemp("marked") / "l'été 2")
    course = Course(folder)
    with course.settings.open("a", encoding="utf-8") as settings:
        settings.write(
            "c.Execute.timeout_func = lambda cell: 1 if 'again' in cell.source else 99\n"
        )
    files = {
        "núñezjosé_LATE_11_901_hw1 (1).ipynb": careless(course),
        "núñezjosé_LATE_11_902_hw1-1.ipynb": untouched(course, "hw1", "00123"),
        f"{ZOE}_assignsubmission_file/hw1.ipynb": stuck(course),
        "cut_33_903_hw1.ipynb": saved(solved(course, "hw1", "3"))[:5000],
        "idle_44_904_hw1.ipynb": untouched(course, "hw1", "..."),
        "muddled_55_905_hw1.ipynb": untouched(course, "hw2", "5"),
    }
    download = zipped(folder / "download.zip", files)
    said = python("-m", "tools.course.grade", folder, "hw1", "--from", download, cwd=notebooks.ROOT)
    return course, said


@pytest.fixture
def course(marked, tmp_path):
    """A copy to change, in which only José has handed in."""
    shutil.copytree(marked[0].root, tmp_path / "moved")
    for folder in tmp_path.glob("moved/submitted/*"):
        if folder.name != JOSE:
            shutil.rmtree(folder)
    return Course(tmp_path / "moved")


def table(course):
    with (course.root / "marks/hw1.csv").open(encoding="utf-8-sig", newline="") as file:
        return {row["student"]: row for row in csv.DictReader(file)}


def points(row):
    return [row[column] for column in ("auto", "auto_max", "written", "written_max")]


def mark_by_hand(course, score=3):
    with course.gradebook() as gradebook:
        mark = gradebook.find_grade("hw1-answer-5", "hw1", "hw1", JOSE)
        mark.manual_score, mark.needs_manual_grade = score, False
        gradebook.find_comment("hw1-answer-5", "hw1", "hw1", JOSE).manual_comment = "Well put."
        gradebook.db.commit()


def edit(path, change):
    change(notebook := notebooks.read(path))
    notebooks.write_whole(path, notebooks.as_text(notebook))


def feedback(course, student):
    page = course.root / "feedback" / student / "hw1/hw1.html"
    return html.unescape(re.sub(r"<[^>]*>", "", page.read_text(encoding="utf-8")))


def test_harmless_accidents_cost_nothing_and_unmarked_words_are_blank(marked):
    row = table(marked[0])[JOSE]
    assert ",".join(row) == "student,id,auto,auto_max,written,written_max,note,total"
    assert points(row) == ["16", "16", "", "4"] and row["id"] == '="00123"'
    assert row["note"] == "2 files: marked núñezjosé_LATE_11_901_hw1 (1).ipynb; late, says Canvas"


def test_a_loop_or_a_crash_costs_only_its_cell(marked):
    row = table(marked[0])[ZOE]
    assert row["auto"] == "9" and row["id"] == "'=1+1"
    for note in "hw1-answer-1 ran", "endless loop", "an added cell ended Python", "'seaweed'":
        assert note in row["note"]


def test_what_cannot_be_marked_is_blank_with_a_note(marked):
    rows = table(marked[0])
    assert points(rows["cut_33"]) == points(rows["muddled_55"]) == ["", "16", "", "4"]
    assert "damaged file" in rows["cut_33"]["note"] and "wrong file" in rows["muddled_55"]["note"]
    assert points(rows["idle_44"]) == ["0", "16", "0", "4"]
    assert "missing id" in rows["idle_44"]["note"]
    assert "[5/5]" in marked[1] and "runs the students' code" in marked[1]


def test_feedback_says_what_is_wrong(marked):
    assert "That is the chance of a visit" in feedback(marked[0], ZOE)
    assert "Your written work is not marked yet" in feedback(marked[0], ZOE)
    with zipfile.ZipFile(marked[0].root / "marks/hw1-feedback.zip") as bundle:
        assert f"{ZOE}_assignsubmission_file_hw1-feedback.html" in bundle.namelist()


def test_no_solution_rubric_or_hidden_test_reaches_a_student(marked):
    course = marked[0]
    for name in course.sets():
        release = notebooks.read(course.notebook("release", name))
        shown = "\n".join(one.source for one in release.cells)
        shown += feedback(course, "idle_44")
        tools = cell(release, "tools").source
        for one in notebooks.read(course.notebook("source", name)).cells:
            secrets = re.findall(r"### BEGIN.*?### END|.*\*\*Rubric.*", one.source, re.S)
            lines = [line.strip() for secret in secrets for line in secret.splitlines()]
            lines = [line for line in lines if len(line) > 35 and line not in tools]
            assert not [line for line in lines if line in shown]
    assert "_agree" not in feedback(course, ZOE) and "_mark" not in feedback(course, ZOE)


def test_the_course_has_its_own_name_and_a_second_run_keeps_the_teachers_work(course):
    path = course.notebook("source", "hw2")
    assert re.search(r'COURSE = \\"cours-d-été\d*-20\d\d', path.read_text(encoding="utf-8"))
    edit(path, lambda notebook: cell(notebook, "hw2-question-1").update(source="A new question"))
    mark_by_hand(course)
    before = contents(course.root)
    create(course.root)
    changed = {str(p) for p, data in contents(course.root).items() if before.get(p) != data}
    assert {name[:7] for name in changed} <= {"release", "gradebo"}
    assert "A new question" in course.notebook("release", "hw2").read_text(encoding="utf-8")
    with course.gradebook() as gradebook:
        assert gradebook.find_submission("hw1", JOSE).score == 19


def test_marks_by_hand_are_read_in_without_running_anything(course, monkeypatch):
    monkeypatch.setattr(autograde, "execute", None)
    mark_by_hand(course, 2.5)
    grade(course, "hw1")
    assert points(table(course)[JOSE]) == ["16", "16", "2.5", "4"]
    assert "Well put." in feedback(course, JOSE) and "not marked yet" not in feedback(course, JOSE)


def test_a_damaged_resubmission_keeps_the_marks_the_id_and_the_feedback(course, tmp_path):
    mark_by_hand(course, 5)
    grade(course, "hw1", zipped(tmp_path / "late.zip", {f"{JOSE}_999_hw1.ipynb": b'{"cells'}))
    row = table(course)[JOSE]
    assert points(row) == ["16", "16", "5", "4"] and row["id"] == '="00123"'
    assert "earlier file" in row["note"] and "hw1-answer-5 has 5 out of 4" in row["note"]
    with zipfile.ZipFile(course.root / "marks/hw1-feedback.zip") as bundle:
        assert bundle.namelist() == [f"{JOSE}_999_hw1-feedback.ipynb"]


def test_a_run_that_was_killed_is_not_taken_for_finished(course, monkeypatch):
    (path := course.notebook("autograded", "hw1", JOSE)).chmod(0o644)
    edit(path, lambda nb: [c.update(execution_count=None) for c in nb.cells if "outputs" in c])

    def fail(*arguments):
        raise OSError("no room")

    monkeypatch.setattr(autograde, "execute", fail)
    grade(course, "hw1")
    assert "could not be run: no room" in table(course)[JOSE]["note"]


def test_marks_by_hand_outlast_a_changed_set_and_a_resubmission(course, tmp_path):
    def revise(notebook):
        cell(notebook, "hw1-check-1").metadata.nbgrader.points = 10
        cell(notebook, "hw1-check-2").source += "\nassert 'noisy' not in globals()"
        for kind in "question", "answer", "check":
            new = deepcopy(cell(notebook, f"hw1-{kind}-1"))
            new.id = new.metadata.nbgrader.grade_id = f"hw1-{kind}-6"
            new.source = new.source.replace("tidy", "neat")
            notebook.cells.append(new)
            notebook.cells.remove(cell(notebook, f"hw1-{kind}-4"))

    mark_by_hand(course)
    edit(course.notebook("source", "hw1"), revise)
    grade(course, "hw1")
    row = table(course)[JOSE]
    assert points(row) == ["14", "28", "3", "4"]
    assert "missing cell: hw1-answer-6" in row["note"] and "by hand" not in row["note"]

    again = {"núñezjosé_11_999_hw1-2.ipynb": solved(course, "hw1", "00123")}
    download = zipped(tmp_path / "late.zip", again)
    for _ in range(2):
        grade(course, "hw1", download)
        assert points(row := table(course)[JOSE]) == ["24", "28", "3", "4"]
        assert row["note"] == "changed since it was marked by hand: check those marks"
    mark_by_hand(course, 4)
    grade(course, "hw1")
    assert table(course)[JOSE]["note"] == "" and "Well put." in feedback(course, JOSE)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda nb: nb.cells.pop(), "hw1-answer-5 is gone, but has marks given by hand"),
        (lambda nb: nb.cells[7].update(metadata=nb.cells[4].metadata), "Duplicate grade id"),
        (lambda nb: nb.cells[6].update(source="#BEGN\nkey\n### END HIDDEN TESTS"), "do not pair"),
        (lambda nb: nb.cells[6].update(source="### BEGIN HIDDEN TEST\nkey"), "is not a marker"),
        (lambda nb: nb.cells[5].update(source="  # begin solution\nkey"), "is not a marker"),
    ],
)
def test_a_slip_in_the_source_is_named_and_harms_nothing(course, change, said):
    mark_by_hand(course)
    edit(course.notebook("source", "hw1"), change)
    before = contents(course.root)
    with pytest.raises(CourseError, match=said):
        grade(course, "hw1")
    assert contents(course.root) == before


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
    with pytest.raises(CourseError, match="Nothing to mark"):
        grade(course, "hw3")
