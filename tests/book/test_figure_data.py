"""A figure's CSV file says what each row is, and keeps the names that releases used."""

import csv
import json
import re
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest

import restock
from restock.plotting import _data, figure, guide, overlay, show, slider, star
from tests.book.chapters import CHAPTERS
from tools.site import figures

# The panel and series of the rows in each file of the release 3b160c4.
RELEASED = json.loads(Path(__file__).with_name("released_series.json").read_text(encoding="utf-8"))
VAGUE_WORDS = {"formula", "limit", "does", "not", "exact", "result", "theorem", "chapter", "the"}


@pytest.fixture
def rows_of(tmp_path):
    def rows(ax):
        _data.write_csv(_data.read(ax.figure), tmp_path / "trial.csv")
        with (tmp_path / "trial.csv").open(encoding="utf-8") as file:
            return list(csv.DictReader(file))

    plt.switch_backend("agg")
    with plt.rc_context():
        yield rows
    plt.close("all")


def test_a_row_names_its_panel_and_axes_after_the_stored_columns(rows_of):
    top, bottom = figure("threshold α", "cost", "risk")
    top.set_title("C₁ = 4, a low price")
    top.plot([1], [2], label="long-run cost (Result 6B)")
    overlay(bottom, [1], [[4], [6]], of="t = 8")
    first, second = rows_of(top)
    assert list(first.items()) == [
        ("panel", "1"),
        ("series", "Result 6B"),
        ("x", "1"),
        ("y", "2"),
        ("y_low", ""),
        ("y_high", ""),
        ("description", "long-run cost (Result 6B)"),
        ("drawn_as", "line"),
        ("panel_title", "C₁ = 4, a low price"),
        ("x_axis", "threshold α"),
        ("y_axis", "cost"),
        ("parameters", ""),
        ("version", f"restock {restock.__version__}"),
    ]
    assert list(second.values()) == [
        *("2", "simulation", "1", "5", "3", "7"),
        "simulation, t = 8, mean ± 2 standard errors",
        *("points with error bars", "", "threshold α", "risk"),
        *("", f"restock {restock.__version__}"),
    ]
    assert bottom.get_legend_handles_labels()[1] == ["simulation"]


def test_each_kind_of_drawing_is_named(rows_of):
    ax = figure("t", "x")
    ax.figure.colorbar(ax.pcolormesh([[1]], label="_map"), label="density")
    ax.fill_between([0, 1], 0, 1, label="box")
    ax.plot([0, 1], gid="path 2")
    ax.errorbar([0], [1], [1], label="mine")
    star(ax, 0, 1)
    guide(ax, "α", x=1, y=1)
    keys = "series", "description", "drawn_as", "z_axis"
    assert {tuple(row[key] for key in keys) for row in rows_of(ax)} == {
        ("map", "map", "colour map", "density"),
        ("box (outline)", "box", "outline of an area", ""),
        ("unlabelled", "path 2", "line", ""),
        ("mine", "mine", "points with error bars", ""),
        ("α*", "optimal threshold α*", "points", ""),
        ("α", "threshold α", "vertical line", ""),
        ("α (2)", "threshold α", "horizontal line", ""),
    }


def test_a_reworded_label_keeps_its_series(rows_of, tmp_path, monkeypatch):
    def draw(height):
        ax = figure("t", "x")
        ax.fill_between([0, 1], 0, height, label="not allowed")
        ax.plot([0, 1], label="mean stock (Result 2B)")
        guide(ax, "d", x=1, of="the drain time")
        star(ax, 0, 1, of="C₃ = 60")
        ax.errorbar([0], [1], [1], label="loss", gid="bars of 2 standard errors")
        return ax

    monkeypatch.setenv("RESTOCK_FIGURES", str(tmp_path))
    released = {"not allowed": "forbidden", "mean stock (Result 2B)": "formula"}
    slider(draw, "height", [1, 2], 1, "kept", "A trial.", series=released)
    with (tmp_path / "kept.csv").open(encoding="utf-8") as file:
        assert {row["series"]: row["description"] for row in csv.DictReader(file)} == {
            "forbidden (outline)": "not allowed",
            "formula": "mean stock (Result 2B)",
            "d": "d, the drain time",
            "α*": "optimal threshold α*, C₃ = 60",
            "loss": "loss, bars of 2 standard errors",
        }
    with pytest.raises(ValueError, match=r"series.*'not allowed'.*got 'forbidden'"):
        show(draw(1), series={"forbidden": "not allowed"})


@pytest.mark.parametrize(
    ("dates", "x", "written"),
    [
        (["2026-01-06", "NaT"], "20459", ["2026-01-06", ""]),
        (
            ["2026-01-06", "2026-01-07T14:41"],
            "20459",
            ["2026-01-06 00:00:00", "2026-01-07 14:41:00"],
        ),
        (["1969-12-31T12:00"], "-0.5", ["1969-12-31 12:00:00"]),
    ],
)
def test_dates_are_written_as_dates_beside_their_numbers(rows_of, dates, x, written):
    ax = figure("date", "gap")
    ax.plot(np.array(dates, "datetime64[m]"), np.ones(len(dates)), "o")
    guide(ax, "mean", y=1)
    rows = rows_of(ax)
    assert rows[0]["x"] == x
    assert [row["x_date"] for row in rows] == [*written, ""]


def test_every_minute_of_a_day_is_written_as_it_was_given(rows_of):
    minutes = np.datetime64("2026-01-06T00:00") + np.arange(24 * 60)
    ax = figure("date", "gap")
    ax.plot(minutes, np.ones(len(minutes)))
    written = np.array([row["x_date"] for row in rows_of(ax)], "datetime64[s]")
    assert (written == minutes).all()


def stored_series(name):
    """Each figure's panels, series and descriptions, from the summaries that nbval checks."""
    found = {}
    for one in figures.figures_in(CHAPTERS[name]):
        summary = CHAPTERS[name].cells[one.cell].outputs[-1].data["text/plain"]
        lines = re.findall(r"^(\d+) (.+): n=.*(?:\n    (.*))?", summary, re.M)
        found[one.name] = [(panel, series, words or series) for panel, series, words in lines]
    return found


def test_no_released_figure_is_gone():
    assert set(RELEASED) <= {one for name in CHAPTERS for one in stored_series(name)}


@pytest.mark.parametrize("name", CHAPTERS)
def test_the_released_series_keep_their_names_and_order(name):
    for one, stored in stored_series(name).items():
        old = RELEASED.get(one, [])
        new = [f"{panel} {series}" for panel, series, _ in stored]
        assert [series for series in new if series in old] == old, (
            f"readers' scripts select the rows of {one}.csv by series: "
            "keep the old values with show(..., series={new label: old value})"
        )


@pytest.mark.parametrize("name", CHAPTERS)
def test_each_series_of_a_panel_has_its_own_description(name):
    for one, stored in stored_series(name).items():
        described = [(panel, words) for panel, _, words in stored]
        assert len(set(described)) == len(described), (
            f"use of= or gid= to distinguish {one}'s series"
        )


def fault_in(description):
    """Why a description cannot be understood alone, or None if it can."""
    if re.search(r"[$\\]|[_^]\{", description):
        return "raw TeX"
    if re.search(r"Figure \w+\.\d", description):
        return "refers to another figure"
    if re.fullmatch(r"unlabelled.*|.* \(\d+\)", description):
        return "no label"
    words = set(re.findall(r"[a-z]{3,}", description.lower())) - VAGUE_WORDS
    # A curve such as "t = 8" is one of a family, and the label of the y axis names the quantity.
    if not words and not re.search(r"= \d", description):
        return "does not say what is plotted"
    return None


@pytest.mark.parametrize(
    "description",
    [
        *("formula", "limit", "d", "α", "x₁", "does not", "exact formula (Result 2B)", "Result 6B"),
        *("$T_0$", r"mean of \alpha", "the panels of Figure 6.3", "unlabelled", "stock (2)"),
    ],
)
def test_a_description_that_cannot_be_understood_alone_is_found(description):
    assert fault_in(description)


@pytest.mark.parametrize("name", CHAPTERS)
def test_each_description_can_be_understood_alone(name):
    faults = {
        f"{one}: {words!r}": fault
        for one, stored in stored_series(name).items()
        for _, _, words in stored
        if (fault := fault_in(words))
    }
    assert not faults, "reword the label, or add words with of= or gid="


@pytest.mark.parametrize("name", CHAPTERS)
def test_error_bars_say_what_they_are(name):
    for one in figures.figures_in(CHAPTERS[name]):
        summary = CHAPTERS[name].cells[one.cell].outputs[-1].data["text/plain"]
        for label, words in re.findall(r"^\d+ (.+): n=.* y_low=.*(?:\n    (.*))?", summary, re.M):
            assert re.search("standard error|interval|percentile|range", words or label), (
                f"say what the bars of {label!r} are in {one.name}, "
                "as in errorbar(..., gid='mean ± 2 standard errors')"
            )
