"""What `make figures` does with the figures, numbers and font that it is asked for."""

import copy
import sys

import matplotlib as mpl
import pytest

from tests.book.chapters import CHAPTERS
from tools import notebooks
from tools.site import figures


@pytest.fixture
def runs(monkeypatch):
    """Each chapter that would be run, by name. Its figures are written as empty files."""
    found = {}

    def run_all(paths, **folders):
        for path in paths:
            assert path.stem not in found
            found[path.stem] = notebooks.read(path)
            for one in figures.figures_in(found[path.stem]):
                (folders["figures"] / f"{one.name}.png").touch()

    monkeypatch.setattr(notebooks, "run_all", run_all)
    return found


def parameter_cell(notebook):
    return next(cell for cell in notebook.cells if notebooks.tagged(cell, "parameters"))


@pytest.fixture
def chapter_with(monkeypatch, tmp_path):
    """Makes Chapter 1 the whole book, with other code for its parameters."""

    def write(code):
        notebook = copy.deepcopy(CHAPTERS["1-model"])
        parameter_cell(notebook).source = code
        notebooks.write_whole(tmp_path / "own.ipynb", notebooks.as_text(notebook))
        monkeypatch.setattr(notebooks, "chapters", lambda: [tmp_path / "own.ipynb"])

    return write


def test_the_command_takes_several_figures(runs, monkeypatch, tmp_path):
    names = ["ringing", "sample-path", "the-model"]
    paths = notebooks.chapters()
    monkeypatch.setattr(notebooks, "chapters", lambda: paths)
    monkeypatch.setattr(notebooks, "ROOT", tmp_path)
    monkeypatch.setattr(sys, "argv", ["figures", *names])
    figures.main()
    assert sorted(file.stem for file in tmp_path.glob("_build/figures/*")) == names
    assert "1-model" in runs and "6-optimum" not in runs


def test_a_number_that_no_chosen_chapter_uses_stops_the_job(runs, tmp_path):
    numbers = {"capacity": 30, "empty_cost": 5}
    with pytest.raises(SystemExit, match=r"^empty_cost would change nothing in 1-model.*threshold"):
        figures.export(tmp_path, "sample-path", numbers)
    assert not runs
    figures.export(tmp_path, "sample-path cost-curve", numbers)
    assert figures.parameters_of(runs["6-optimum"]).items() >= numbers.items()


@pytest.mark.parametrize(
    "code",
    [
        "capacity = 10\nthreshold = 0.4 * capacity",
        "capacity, share = 10, 0.4\nthreshold: float = np.round(share * capacity)  # litres",
        "%precision 3\ncapacity = 10; threshold = 0.4 * capacity",
    ],
)
@pytest.mark.parametrize(
    ("numbers", "threshold"), [({}, 4), ({"capacity": 2.5}, 1), ({"threshold": 7}, 7)]
)
def test_a_parameter_may_follow_from_another(
    runs, chapter_with, tmp_path, code, numbers, threshold
):
    chapter_with(code)
    figures.export(tmp_path, numbers=numbers)
    assert figures.parameters_of(runs["own"])["threshold"] == threshold


def test_parameters_that_cannot_run_are_named(runs, chapter_with, tmp_path):
    chapter_with("capacity = 10\nthreshold = 0.4 * capacty")
    with pytest.raises(notebooks.NotebookError, match=r"tagged `parameters`.*'capacty'"):
        figures.export(tmp_path, numbers={"capacity": 30})


def test_an_unknown_font_stops_the_job_with_one_message(runs, tmp_path):
    unknown = mpl.rc_context({"font.family": ["serif", "No Such Font"]})
    with unknown, pytest.raises(SystemExit, match=r"font.family must.*'No Such Font'.*fontlist"):
        figures.export(tmp_path)
    assert not runs
