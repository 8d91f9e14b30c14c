"""The reader's own Matplotlib settings: sizes, fonts and a dark background."""

import io
import os
import subprocess
import sys

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.font_manager import findfont, get_font

import restock as rs
from restock.plotting import draw_path, figure, ink, overlay, show, star

X, Y = np.arange(1.0, 5), np.array([2.0, 1, 4, 3])
DARK = {
    "by hand": {"axes.facecolor": "#222222", "text.color": "white"},
    "behind clear axes": {"axes.facecolor": "none", "figure.facecolor": "#222222"},
    "behind a transparent file": {"savefig.transparent": True, "text.color": "white"},
    "Matplotlib's style": "dark_background",
}


@pytest.fixture(autouse=True)
def as_in_a_new_program():
    plt.switch_backend("agg")
    with plt.style.context("default"):
        yield
    plt.close("all")


@pytest.mark.parametrize(("drawn_before", "size"), [(False, 20), (True, 20), (True, 10)])
def test_the_readers_settings_win(drawn_before, size):
    if drawn_before:
        figure("x", "y")
    plt.rcParams.update({"font.size": size, "figure.figsize": (12, 6), "lines.linewidth": 4})
    ax = figure("x", "y")
    assert ax.xaxis.label.get_size() == size
    assert ax.figure.get_size_inches().tolist() == [12, 6]
    assert ax.plot(X, Y)[0].get_linewidth() == 4
    assert not ax.spines.top.get_visible()


def test_a_figure_takes_a_size():
    ax = figure("x", "y", figsize=(10, 5), dpi=30)
    assert plt.imread(io.BytesIO(show(ax).png)).shape[:2] == (150, 300)


def test_a_legend_in_large_type_fits_the_figure():
    plt.rcParams["font.size"] = 20
    ax = figure("x", "y")
    for number in range(4):
        ax.plot(X, Y, label=f"a long name, {number}")
    show(ax)
    assert ax.figure.legends[0].get_window_extent().width <= ax.figure.bbox.width


def test_a_file_wins_even_with_matplotlibs_own_defaults(tmp_path):
    """In a new program, which also shows that cmr10 writes nothing to stderr."""
    settings = tmp_path / "own.rc"
    lines = (
        "font.size: 10",
        "axes.spines.top: True",
        "figure.figsize: 6.4, 4.8",
        "font.family: cmr10",
    )
    settings.write_text("\n".join(lines), encoding="utf-8")
    program = """
from restock.plotting import figure, show
ax = figure("C\\u2081", "y", xlim=(-1, 1))
show(ax, "trial", "A trial.")
spines, size = ax.spines, ax.figure.get_size_inches()
print(ax.xaxis.label.get_size(), spines.top.get_visible(), spines.right.get_visible(), *size)
"""
    given = {"MATPLOTLIBRC": str(settings), "RESTOCK_FIGURES": str(tmp_path), "MPLBACKEND": "agg"}
    command = [sys.executable, "-c", program]
    done = subprocess.run(command, env=os.environ | given, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("10.0 True False 6.4 4.8\n", "")
    assert (tmp_path / "trial.pdf").exists()


@pytest.mark.parametrize(
    ("settings", "pixels"), [({}, 200), ({"savefig.dpi": 600}, 600), ({"figure.dpi": 50}, 50)]
)
def test_the_files_have_the_readers_resolution(tmp_path, monkeypatch, settings, pixels):
    monkeypatch.setenv("RESTOCK_FIGURES", str(tmp_path))
    plt.rcParams.update(settings)
    show(figure("x", figsize=(1, 1), xticks=[], yticks=[]), "trial", "A trial.")
    assert plt.imread(tmp_path / "trial.png").shape[:2] == (pixels, pixels)


@pytest.mark.parametrize("settings", [{"legend.loc": "lower right"}, {"figure.autolayout": True}])
def test_the_readers_layout_puts_the_legend_inside(settings):
    plt.rcParams.update(settings)
    ax = figure("x", "y")
    ax.plot(X, Y, label="a")
    assert show(ax).figure.legends == []
    assert ax.get_legend()


@pytest.mark.filterwarnings("error")
def test_a_glyph_that_the_font_lacks_or_misdraws_comes_from_another():
    figure("x")
    plt.rcParams["font.family"] = "cmr10"
    ax = figure("C₁", "m³", title="x > 0")
    show(ax)
    labels = ax.xaxis.label, ax.yaxis.label, ax._left_title
    lacking, cube, greater = (get_font(findfont(one.get_fontproperties())) for one in labels)
    assert lacking.family_name == "cmr10"
    assert cube.get_glyph_name(cube.get_char_index(ord("³"))) == "threesuperior"
    assert greater.get_glyph_name(greater.get_char_index(ord(">"))) == "greater"


def contrast(one, other):
    """The ratio of luminances, by WCAG 2, which requires at least 3 for a graphic."""
    rgb = np.array([to_rgb(one), to_rgb(other)])
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    low, high = sorted(linear @ [0.2126, 0.7152, 0.0722])
    return (high + 0.05) / (low + 0.05)


def colours_of_every_helper():
    ax = figure("x", "y")
    model = rs.Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
    draw_path(ax, rs.simulate(model, horizon=30, rng=1))
    for _ in range(4):
        ax.plot(X, Y)
    star(ax, 1, 1)
    overlay(ax, X, [X, Y])
    return [one.get_color() for one in (*ax.lines, *ax.texts)]


@pytest.mark.parametrize("drawn_before", [False, True])
@pytest.mark.parametrize("dark", DARK)
def test_every_helper_shows_on_a_dark_background_and_on_white_again(dark, drawn_before):
    if drawn_before:
        figure("x")
    plt.style.use(DARK[dark])
    assert min(contrast(colour, "#222222") for colour in colours_of_every_helper()) >= 3
    assert contrast(plt.get_cmap()(0.0), "#222222") < 1.5  # a density of 0 must not be white
    assert contrast(ink(0), "#222222") < 1.5
    plt.style.use("default")
    assert min(contrast(colour, "white") for colour in colours_of_every_helper()) >= 3


def test_the_readers_own_colours_are_kept_on_a_dark_background():
    figure("x")
    plt.rcParams.update({"axes.facecolor": "black", "image.cmap": "magma"})
    plt.rcParams["axes.prop_cycle"] = plt.cycler(color=["yellow"])
    assert figure("x").plot(X, Y)[0].get_color() == "yellow"
    assert plt.get_cmap().name == "magma"


@pytest.mark.parametrize("strength", [-0.1, 20, np.nan])
def test_ink_refuses_a_strength_out_of_range(strength):
    with pytest.raises(ValueError, match=f"strength must be from 0 to 1, got {strength}"):
        ink(strength)
