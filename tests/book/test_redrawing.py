"""How `make figures` handles the figures, parameters and font that the user asks for."""

import copy
import csv
import re
import sys
from xml.etree import ElementTree

import matplotlib as mpl
import pytest
from PIL import Image
from pypdf import PdfReader

import restock
from tests.book.chapters import CHAPTERS
from tests.commands import contents, write_notebook
from tools import notebooks, parameters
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
    """Make Chapter 1 the whole book, with the given code in its `parameters` cell."""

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


@pytest.mark.parametrize(
    ("numbers", "scaled"),
    [
        ({"capacity": 3}, {"threshold": 1.2}),
        ({"capacity": 4}, {}),
        ({"capacity": 30}, {}),
        ({"capacity": 3, "threshold": 2}, {}),
        ({"capacity": 50_000}, {"demand_rate": 5000}),
    ],
)
def test_only_a_default_that_does_not_fit_is_scaled(runs, tmp_path, capsys, numbers, scaled):
    figures.export(tmp_path, "cost-curve", numbers)
    defaults = figures.parameters_of(CHAPTERS["6-optimum"])
    assert figures.parameters_of(runs["6-optimum"]) == defaults | numbers | scaled
    told = re.findall(r"scaled.* (\w+)=(\S+)", capsys.readouterr().out)
    assert {name: float(value) for name, value in told} == scaled


@pytest.mark.parametrize(
    ("numbers", "message"),
    [
        ({"capacity": 3, "threshold": 4}, r"threshold must be at most capacity \(3\), got 4"),
        ({"threshold": 12}, r"threshold must be at most capacity \(10\), got 12"),
        ({"capacity": 50_000, "demand_rate": 1}, "at most 2000, got 25000"),
    ],
)
def test_a_given_number_is_never_scaled(runs, tmp_path, numbers, message):
    with pytest.raises(SystemExit, match=message):
        figures.export(tmp_path, "cost-curve", numbers)
    assert not runs


def test_the_numbers_take_effect_before_the_cell_calls_the_library(runs, chapter_with, tmp_path):
    chapter_with(
        "capacity = 30\npresent_threshold = 15\ncolumn = None\n"
        "tank = rs.Model(capacity=capacity, threshold=present_threshold, demand_rate=1, "
        "visit_rate=1)\nprint(tank)"
    )
    figures.export(tmp_path, numbers={"capacity": 3})
    expected = {"capacity": 3, "present_threshold": 1.5, "column": None}
    assert figures.parameters_of(runs["own"]) == expected
    names = {"rs": restock}
    exec(parameter_cell(runs["own"]).source, names)
    assert names["tank"].threshold == 1.5


@pytest.mark.parametrize("numbers", [{"visit_rate": 0.5}, {"visit_rate": 0.5, "capacity": 40}])
def test_a_figure_of_the_log_still_accepts_a_visit_rate(runs, tmp_path, numbers):
    assert figures.export(tmp_path, "own-cost", numbers) == [tmp_path / "own-cost.png"]


def test_the_log_is_redrawn_for_a_stock_so_small_that_every_visit_refills_it(tmp_path, capsys):
    figures.export(tmp_path, "own-cost log-gaps", {"capacity": 3})
    assert "every_visit_listed=True" in capsys.readouterr().out
    ((cost, _),), ((gaps, _),) = recorded(tmp_path, "own-cost"), recorded(tmp_path, "log-gaps")
    assert {"capacity=3", "present_threshold=1.5", "every_visit_listed=True"} < set(cost.split())
    assert re.findall(r"(\w+)=", gaps) == ["dates", "column", "day_first"]


def recorded(folder, name):
    """The parameters and version in each of a figure's four files, as a set of pairs."""
    with (folder / f"{name}.csv").open(encoding="utf-8") as file:
        found = {(row["parameters"], row["version"]) for row in csv.DictReader(file)}
    with Image.open(folder / f"{name}.png") as png:
        found.add((png.info.get("Description", ""), png.info["Software"]))
    svg = ElementTree.parse(folder / f"{name}.svg")
    found.add((svg.findtext(".//{*}description", ""), svg.findtext(".//{*}creator//{*}title")))
    pdf = PdfReader(folder / f"{name}.pdf").metadata
    return found | {(pdf.subject or "", pdf.creator)}


def test_every_file_records_its_parameters_and_two_runs_give_the_same_bytes(tmp_path, monkeypatch):
    path = write_notebook(
        tmp_path / "trial.ipynb",
        "import restock as rs\nfrom restock.plotting import figure, show",
        "capacity = 10\nthreshold = capacity / 3\nunit = 'm³'\nlisted = True\ncolumn = None\n"
        "dates = ['2026-01-06'] * 50 + ['2026-05-28']\nversion = rs.__version__",
        "ax = figure('x', 'y')\nax.plot([0, 1])\nshow(ax, 'all')\nshow(ax, 'none');",
    )
    notebook = notebooks.read(path)
    notebook.cells[2].metadata.tags = ["parameters"]
    figures.set_parameters(notebook, {"capacity": 20.0})
    notebooks.write_whole(path, notebooks.as_text(notebook))
    monkeypatch.setitem(parameters.UNUSED, "none", "capacity threshold unit listed column dates")
    for folder in "first", "second":
        notebooks.run(path, tmp_path / folder)

    assert contents(tmp_path / "first") == contents(tmp_path / "second")
    ((text, version),) = recorded(tmp_path / "first", "all")
    assert version == f"restock {restock.__version__}"
    assert re.fullmatch(
        rf'capacity=20 threshold={20 / 3} unit="m³" listed=True column=None '
        r'dates="2026-01-06 … 2026-05-28 \(checksum \w{8}\)"',
        text,
    )
    assert recorded(tmp_path / "first", "none") == {("", version)}


def test_a_redrawn_figure_records_a_scaled_default(tmp_path):
    figures.export(tmp_path, "sample-path", figures.read_numbers("capacity=3"))
    ((text, _),) = recorded(tmp_path, "sample-path")
    assert text == "capacity=3 threshold=1.2 demand_rate=1 visit_rate=0.5"


def test_parameters_that_cannot_run_are_named(runs, chapter_with, tmp_path):
    chapter_with("capacity = 10\nthreshold = 0.4 * capacty")
    with pytest.raises(notebooks.NotebookError, match=r"tagged `parameters`.*'capacty'"):
        figures.export(tmp_path, numbers={"capacity": 30})


def test_an_unknown_font_stops_the_job_with_one_message(runs, tmp_path):
    unknown = mpl.rc_context({"font.family": ["serif", "No Such Font"]})
    with unknown, pytest.raises(SystemExit, match=r"font.family must.*'No Such Font'.*fontlist"):
        figures.export(tmp_path)
    assert not runs
