"""The plotting helpers as a script calls them. test_plotting_in_jupyter.py has a kernel."""

import inspect
import io
import json

import matplotlib.pyplot as plt
import numpy as np
import pytest

import restock as rs
from restock import plotting
from restock.plotting import figure, guide, overlay, show, slider
from restock.printing import estimate
from restock.sampling import trace

X, Y = np.arange(1.0, 5), np.array([2.0, 1, 4, 3])
DRAWINGS = {
    "hist": lambda ax: ax.hist(Y, label="a"),
    "bar": lambda ax: ax.bar(list("abcd"), Y, yerr=X),
    "scatter": lambda ax: ax.figure.colorbar(ax.scatter(X, Y, c=Y)),
    "vlines": lambda ax: ax.vlines(X, 0, Y),
    "axvspan": lambda ax: ax.axvspan(0.2, 0.5),
    "imshow": lambda ax: ax.imshow([X, Y]),
    "bare errorbar": lambda ax: ax.errorbar(X, Y, X, fmt="none"),
    "odd errorbars": lambda ax: [
        ax.errorbar(X, Y),
        ax.errorbar(X, Y, xerr=X),
        ax.errorbar(X, Y, X, errorevery=2),
        ax.errorbar(X, Y, [1, np.nan, 1, 1], lolims=True),
        ax.errorbar([], [], []),
    ],
    "empty fill": lambda ax: [ax.fill_between(X, Y, where=Y > 9), ax.plot(X, Y), ax.plot([])],
    "meshes": lambda ax: [
        ax.pcolormesh([X, Y], shading="gouraud"),
        ax.pcolormesh(np.zeros((1, 1, 3))),
        ax.contour([X, Y]),
        ax.hexbin(X, Y, gridsize=2),
        ax.quiver(X, Y, X, Y),
    ],
    "statistics": lambda ax: [ax.boxplot(Y), ax.violinplot(Y), ax.stem(X, Y), ax.ecdf(Y)],
    "dates": lambda ax: ax.twinx().plot(np.arange(4).astype("datetime64[D]"), Y),
}


def small(labels="xy", **settings):
    """A figure without ticks, which take most of the time to draw."""
    return figure(*labels, height=1, xticks=[], yticks=[], **settings)


@pytest.fixture(autouse=True)
def without_windows():
    plt.switch_backend("agg")
    with plt.rc_context():
        yield
    plt.close("all")


@pytest.mark.parametrize("kind", DRAWINGS)
def test_any_drawing_shows(kind):
    ax = small()
    DRAWINGS[kind](ax)
    picture = plt.imread(io.BytesIO(show(ax, "mine", "My own.").png))
    assert np.ptp(picture[..., :3], axis=-1).max() > 0.3  # colour, which empty axes lack


def test_show_finds_the_figure_from_whatever_made_it():
    panels = figure("x", "a", "b")
    assert show(panels).figure is show().figure is panels[0].figure
    fig, grid = plt.subplots(2, 2)
    assert show(grid).figure is show(fig).figure is fig
    fig = plt.figure()
    solid = fig.subfigures(1, 2)[0].add_subplot(projection="3d")
    solid.plot_surface(*np.meshgrid(X, X), np.outer(X, Y))
    assert show([solid]).figure is fig
    with pytest.raises(TypeError, match=r"ax must be Matplotlib axes.*\[1, 2\]"):
        show([1, 2])


def test_the_legend_is_updated_unless_the_reader_adds_their_own():
    ax = small()
    for label in "ab":
        ax.plot(X, Y, label=label)
        (legend,) = show(ax).figure.legends
    assert [text.get_text() for text in legend.texts] == ["a", "b"]
    ax.legend()
    assert show(ax).figure.legends == []


def test_the_legend_goes_inside_when_a_title_has_the_top():
    ax = small()
    ax.plot(X, Y, label="a")
    plt.suptitle("Mine")
    assert show(ax).figure.legends == []
    assert ax.get_legend()


def test_a_script_can_save_after_show_and_does_not_pile_up_figures(tmp_path):
    first = small()
    first.plot(X, Y)
    picture = show(first)
    plt.savefig(tmp_path / "saved.png", metadata={"Software": None})
    assert (tmp_path / "saved.png").read_bytes() == picture.png
    for _ in range(22):
        figure("x")
    assert len(plt.get_fignums()) == 20
    assert show(first).png == picture.png


def test_a_script_opens_a_window_only_for_a_figure_without_a_name(monkeypatch):
    ax, windows = small(), []
    monkeypatch.setattr(plt, "show", lambda: windows.append(plt.gcf()))
    show(ax)  # there is no screen
    monkeypatch.setattr(ax.figure.canvas, "required_interactive_framework", "tk")
    show(ax, "trial", "A trial.")
    assert windows == []
    show(ax)
    assert windows == [ax.figure]


def test_export_warns_of_data_that_it_leaves_out(tmp_path, monkeypatch):
    monkeypatch.setenv("RESTOCK_FIGURES", str(tmp_path))
    ax = small()
    ax.scatter(X, Y)
    ax.errorbar([1], [5], [2], label="bar")
    show(ax)
    assert list(tmp_path.iterdir()) == []
    with pytest.warns(UserWarning, match="trial.csv leaves out a PathCollection"):
        show(ax, "trial", "A trial.")
    rows = (tmp_path / "trial.csv").read_text(encoding="utf-8").splitlines()
    stored = [",".join(row.split(",")[:6]) for row in rows]
    assert stored == ["panel,series,x,y,y_low,y_high", "1,bar,1,5,3,7"]


def test_a_slider_draws_its_other_frames_only_for_the_site(tmp_path, monkeypatch):
    drawn = []

    def draw(slope):
        ax = small(title=f"slope {slope:g}")
        ax.plot(X, slope * X)
        drawn.append(ax)
        return ax

    picture = slider(draw, "slope", [1, 2, 3], 2.2, "trial", "A trial.")
    assert len(drawn) == 1
    assert picture == show(draw(2.2), "trial", "A trial.")
    monkeypatch.setenv("RESTOCK_FRAMES", str(tmp_path))
    slider(draw, "slope", [1, 2, 3], 2.2, "trial", "A trial.")
    details = json.loads((tmp_path / "trial" / "slider.json").read_text(encoding="utf-8"))
    assert details["titles"] == ["slope 1", "slope 2.2", "slope 3"]
    assert details["values"][details["start"]] == 2.2
    assert len({ax.get_ylim() for ax in drawn}) == 1


def test_an_estimate_is_made_for_each_column():
    model = rs.Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
    paths = rs.simulate(model, horizon=20, paths=50, rng=1)
    assert estimate(paths.level([3, 15])) == f"7.0000 ± 0.0000, {estimate(paths.level(15))}"
    assert estimate(paths.level([15])) == estimate(paths.level(15))


def test_an_estimate_shows_small_numbers_but_not_rounding_errors():
    assert estimate([1e-6, 3e-6]) == "0.0000020 ± 0.0000020"
    assert estimate([1e-6, 3e-6], digits=4) == "0.0000 ± 0.0000"
    assert estimate([4.7e-6] * 9) == "0.000004700 ± 0.000000000"
    assert estimate([0, 0]) == "0.0000 ± 0.0000"
    assert estimate([0.3, 0.1 + 0.2]) == "0.3000 ± 0.0000"


@pytest.mark.parametrize("name", [name for name in plotting.__all__ if name.islower()])
def test_signatures_are_readable(name):
    assert len(str(inspect.signature(getattr(plotting, name)))) < 150


def test_the_summary_notices_labels_and_limits_but_not_rounding():
    def summary(labels=("x", "y"), **settings):
        ax = small(labels, **settings)
        ax.plot(X, Y)
        return show(ax).summary

    changes = [{}, {"labels": "yx"}, {"ylim": (5, 9)}, {"xlim": (2, 4)}, {"ylim": (0, 1e6)}]
    assert len({summary(**change) for change in changes}) == len(changes)
    assert summary(ylim=(-1e-17, 5 + 1e-15)) == summary(ylim=(0, 5))


def summary(line=(1, 2, 3), band=(1, 2, 3), mesh=(1, 2, 3), samples=(1, 2, 3)):
    ax = small()
    ax.plot([0, 1, 2], line)
    ax.fill_between([0, 1, 2], 0, band)
    ax.pcolormesh([mesh])
    overlay(ax, [1], np.transpose([samples]))
    return repr(show(ax, "trial", "A trial."))


@pytest.mark.parametrize("kind", ["line", "band", "mesh", "samples"])
def test_the_summary_notices_a_change_but_not_rounding(kind):
    assert summary(**{kind: (1, 2, 3.0001)}) != summary()
    assert summary(**{kind: (0, 2, 4)}) != summary()
    assert summary(**{kind: (1, 2, 3 + 1e-13)}) == summary()


def test_an_estimate_refuses_words_and_unfinished_passages():
    with pytest.raises(TypeError, match=r"samples must be a real number.*'a'"):
        estimate(["a", "b"])
    with pytest.raises(ValueError, match=r"samples.*inf"):
        estimate([1, 2, np.inf])


@pytest.mark.parametrize("axis", ["x", "y"])
def test_a_guide_refuses_an_unfinished_passage(axis):
    with pytest.raises(ValueError, match=rf"{axis} must.*inf"):
        guide(figure("x", "y"), "T", **{axis: np.inf})


def test_the_summary_notices_a_change_beside_an_infinite_point():
    def summary(value):
        ax = small()
        ax.plot([1, 2, 3], [value, 2, np.inf])
        return show(ax, "trial", "A trial.").summary

    assert summary(1.0) != summary(1.1)


def test_a_drawn_path_is_the_simulated_one():
    model = rs.Model(capacity=10, threshold=1, demand_rate=1.5, visit_rate=0.5)
    paths, t = rs.simulate(model, horizon=100, paths=3, rng=1, start=5), np.linspace(0, 100, 999)
    np.testing.assert_allclose(np.interp(t, *trace(paths, 2)), paths.level(t)[2], atol=1e-9)


def test_the_summary_notices_a_title_or_a_note():
    def summary(write):
        ax = small()
        write(ax)
        return show(ax).summary

    changes = [
        lambda ax: None,
        lambda ax: ax.set_title("α* = 2.72"),
        lambda ax: ax.set_title("α* = 2.73"),
        lambda ax: ax.set_title("α* = 2.74", loc="right"),
        lambda ax: ax.figure.suptitle("α* = 2.72"),
        lambda ax: ax.text(0, 0, "α* = 2.72"),
    ]
    assert len({summary(change) for change in changes}) == len(changes)
