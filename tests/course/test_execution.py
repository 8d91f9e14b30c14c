"""Marking with real kernels: cells that stall or crash, and the whole command."""

import pytest
from nbformat.v4 import new_code_cell, new_notebook

from tests.commands import python
from tests.course.marking import points, table
from tests.course.students import cell, insert_after, saved, solved, untouched, zipped
from tools import notebooks
from tools.course.execution import ExecuteEveryCell, execute, what_happened
from tools.course.folder import Course

STALLS_ONCE = """\
import pathlib, time
if not pathlib.Path("stalled").exists():
    pathlib.Path("stalled").touch()
    time.sleep(60)
"""
BACKENDS = [f"%matplotlib {name}" for name in ("widget", "qt", "notebook", "tk", "inline", "")]
BACKENDS += ["%gui qt", "import matplotlib; matplotlib.use('QtAgg')"]


def careless(course):
    """Every accident that should cost nothing, at once."""
    notebook = solved(course, "hw1", "00123")
    insert_after(notebook, "hw1-answer-1", cell(notebook, "hw1-answer-1"))
    notebook.cells.remove(cell(notebook, "hw1-check-3a"))
    notebook.metadata.kernelspec.name = "conda-env-stats-py"
    answer = cell(notebook, "hw1-answer-2")
    answer.source = answer.source.replace("    return lost", "    noisy()\n    return lost")
    noisy = "import sys\ndef noisy():\n    np.log(0)\n    print('oh', file=sys.stderr)"
    insert_after(notebook, "hw1-question-2", noisy)
    answer = cell(notebook, "hw1-answer-3")
    answer.source = "\n".join([*BACKENDS, "import pylab; pylab.plot([1, 2])", answer.source])
    for one in notebook.cells:
        one.source = one.source.replace("\n", "\r\n")
    return b"\xef\xbb\xbf" + saved(notebook).replace(b"\n", b"\r\n")


def test_harmless_accidents_cost_nothing_from_the_download_to_the_upload(new_course, tmp_path):
    files = {
        "núñezjosé_LATE_11_901_hw1 (1).ipynb": careless(new_course),
        "núñezjosé_LATE_11_902_hw1-1.ipynb": untouched(new_course, "hw1", "00123"),
    }
    (tmp_path / "sheet.csv").write_text("Student,ID,Section,-First (7)\nJosé,11,A,\n", "utf-8")
    options = ["--from", zipped(tmp_path / "download.zip", files), "--column=-First"]
    options += ["--sheet", tmp_path / "sheet.csv"]
    said = python("-m", "tools.course.grade", new_course.root, "hw1", *options, cwd=notebooks.ROOT)

    [row] = table(new_course).values()
    assert ",".join(row) == "student,id,auto,auto_max,written,written_max,note,total"
    assert points(row) == ["16", "16", "", "4", ""] and row["id"] == '="00123"'
    assert row["note"] == "2 files: marked núñezjosé_LATE_11_901_hw1 (1).ipynb; late, says Canvas"
    assert "runs the students' code" in said and "not complete:\n  José (11)" in said
    assert "eavesdropping" not in said  # as a kernel warns when it is reached over TCP
    marked = notebooks.read(new_course.notebook("autograded", "hw1", "núñezjosé_11"))
    assert "image/png" in cell(marked, "hw1-answer-3").outputs[-1].data


@pytest.mark.parametrize(
    ("lines", "limit"),
    [
        ([], 30),
        (["ExecutePreprocessor.timeout = 90"], 90),
        (["Execute.timeout = 90"], 90),
        (["Execute.timeout = 30"], 30),  # the line that older courses have
        (["Execute.timeout = 30", "ExecutePreprocessor.timeout = 90"], 90),
    ],
)
def test_the_time_limit_can_be_set_under_either_name(tmp_path, lines, limit):
    (tmp_path / "nbgrader_config.py").write_text("".join(f"c.{line}\n" for line in lines))
    assert ExecuteEveryCell(config=Course(tmp_path).config).timeout == limit


# jupyter_client leaves the sockets of a kernel that it has killed to the garbage collector.
@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_a_loop_or_a_crash_costs_only_its_cell_and_one_stall_costs_nothing(new_course):
    loop = "import time\nwhile True:\n    try: print('again'); time.sleep(0.01)\n    except: pass"
    new_course.config.Execute.timeout_func = lambda cell: 1 if cell.source in stalling else 99
    stalling = [STALLS_ONCE, loop]
    sources = ["kept = 1", *stalling, "exit()", "import seaweed", "kept / 0"]
    notebook = new_notebook(cells=[new_code_cell(source) for source in sources])
    execute(new_course, "hw1", notebook)
    assert [what_happened(one) for one in notebook.cells] == [
        "",
        "",
        "ran for over 30 s: too slow, or an endless loop",
        "ended Python",
        "needs something that is not here: No module named 'seaweed'",
        "raised ZeroDivisionError: division by zero",
    ]
