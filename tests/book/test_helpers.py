"""The edge cases that the helpers handle, so that the chapters do not have to."""

import matplotlib.pyplot as plt
import numpy as np
import pytest

import restock as rs
from restock.plotting import _data, figure, overlay
from restock.printing import compare, estimate, or_say_why, plain
from restock.sampling import sample, side_by_side, time_grid

MODEL = rs.Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
BUSY = rs.Model(capacity=10, threshold=4, demand_rate=1, visit_rate=200)
PHONE_COLUMNS = 34  # the characters that fit on a screen 360 px wide


@pytest.fixture
def ax():
    plt.switch_backend("agg")
    with plt.rc_context():
        yield figure("x", "y")
    plt.close("all")


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (1200.0, "1,200"),
        (53_612.7, "53,613"),
        (100_000, "100,000"),
        (-2.5e9, "-2,500,000,000"),
        (999.96, "1,000"),
        (0.099_999, "0.1"),
        (0.000_014_78, "0.00001478"),
        (-0.0, "0"),
        (3e15, "3e+15"),
        (np.inf, "over 1e308"),
    ],
)
def test_a_number_is_written_as_people_write_it(number, text):
    assert plain(number) == text


@pytest.mark.parametrize("bad", [np.nan, [1, 2], "3"])
def test_only_one_real_number_can_be_written(bad):
    with pytest.raises((TypeError, ValueError), match="number must"):
        plain(bad)


@pytest.mark.parametrize(
    ("samples", "verdict"),
    [
        ([53_000, 54_000] * 50, "simulation 53,500 ± 101"),
        ([True, False] * 200, "simulation 0.500 ± 0.050"),
        ([0.3, 0.1 + 0.2] * 5, "simulation 0.3 ± 0"),
        ([], "simulation has too few samples"),
        ([1] * 99 + [np.inf], "simulation has unfinished paths\n  (too rare to simulate)"),
    ],
)
def test_a_comparison_says_what_the_samples_can_tell(capsys, samples, verdict):
    compare("E X", 53_600, samples)
    assert capsys.readouterr().out == f"E X\n  formula    53,600\n  {verdict}\n"
    assert max(map(len, f"  {verdict}".splitlines())) <= PHONE_COLUMNS


@pytest.mark.parametrize(("in_cell", "text"), [(0.25, "0.25"), (0, "0"), (np.inf, "over 1e308")])
def test_a_comparison_shows_the_value_from_the_cell_first(capsys, in_cell, text):
    compare("E X", 0.5, [0, 1] * 200, in_cell=in_cell)
    assert capsys.readouterr().out.splitlines() == [
        "E X",
        f"  this cell  {text}",
        "  library    0.5",
        "  simulation 0.500 ± 0.050",
    ]


def test_a_sample_within_the_budget_is_the_simulation_asked_for():
    asked = rs.simulate(MODEL, 50, 100, rng=1, start=2)
    assert sample(MODEL, 50, 100, rng=1, start=2).level(50).tolist() == asked.level(50).tolist()


@pytest.mark.parametrize(
    ("horizon", "paths", "given"),
    [(50, 10_000, (50, 2500)), (np.inf, 10_000, (250, 500)), (1e9, 2, (5000, 2))],
)
def test_a_sample_gives_up_paths_before_it_shortens_them(monkeypatch, horizon, paths, given):
    monkeypatch.setattr("restock.sampling.simulate", lambda _, *sizes: sizes[:2])
    assert sample(BUSY, horizon, paths) == given


@pytest.mark.parametrize("bad", [{"horizon": 0}, {"horizon": np.nan}, {"paths": 0}])
def test_a_sample_names_a_bad_argument(bad):
    with pytest.raises(ValueError, match=f"{next(iter(bad))} must"):
        sample(MODEL, **{"horizon": 1} | bad)


def test_a_time_grid_finds_the_narrowest_spike():
    """Every path reaches the threshold at d = 6, and is refilled about 1/200 later."""
    low = rs.level(BUSY, time_grid(BUSY, 45.3)).cdf(BUSY.threshold)
    assert low.max() > 0.8


def test_an_overlay_leaves_out_points_with_an_unfinished_path(ax, capsys):
    overlay(ax, [1, 2, 3], [[1, 5, 2], [3, np.inf, 2]])
    (points,) = _data.read(ax.figure)
    assert (points.columns["x"].tolist(), points.columns["y"].tolist()) == ([1, 3], [2, 2])
    assert "1 of 3 points" in capsys.readouterr().out


def test_an_overlay_leaves_out_a_bar_that_a_log_scale_cannot_show(ax, capsys):
    ax.set_yscale("log")
    overlay(ax, [1, 2], np.arange(100)[:, None] < [50, 1])
    (points,) = _data.read(ax.figure)
    assert points.columns["y"].tolist() == [0.5]
    assert "1 of 2 points" in capsys.readouterr().out


@pytest.mark.parametrize("scale", ["linear", "log", "logit"])
def test_an_overlay_stretches_the_axes_to_its_bars_and_no_further(ax, scale):
    ax.set(xscale=scale, yscale=scale, xmargin=0, ymargin=0)
    ax.plot([0.6, 0.7], [0.5, 0.6])
    overlay(ax, [0.8, 0.99], [[0.4, 0.7], [0.5, 0.8]])  # bars of ± 0.1
    assert ax.axis() == pytest.approx((0.6, 0.99, 0.35, 0.85))


@pytest.mark.parametrize("samples", [np.zeros((0, 2)), np.zeros((99, 2))])
def test_an_overlay_of_nothing_says_so(ax, capsys, samples):
    overlay(ax, [1, 2], samples)
    assert not _data.read(ax.figure)
    assert "No simulated points" in capsys.readouterr().out


MASKED = np.ma.masked_greater([1, 1, 1, 1, 500.0], 10)
USES = {
    "estimate": lambda ax: estimate(MASKED),
    "estimate of a list": lambda ax: estimate([MASKED, MASKED]),
    "compared samples": lambda ax: compare("E X", 1, MASKED),
    "compared formula": lambda ax: compare("E X", np.ma.masked, [1] * 10),
    "overlaid samples": lambda ax: overlay(ax, [1], MASKED[:, None]),
    "overlaid places": lambda ax: overlay(ax, MASKED, np.ones((2, 5))),
    "side_by_side": lambda ax: side_by_side([MASKED]),
    "plain": lambda ax: plain(MASKED[-1]),
}


@pytest.mark.parametrize("use", USES.values(), ids=USES)
def test_a_mask_is_never_ignored(ax, use):
    with pytest.raises((TypeError, ValueError), match="masked"):
        use(ax)


def test_the_advice_for_a_masked_array_gives_the_mean_of_the_rest():
    with pytest.raises(TypeError, match=r"compressed\(\)"):
        estimate(MASKED)
    assert estimate(MASKED.compressed(), digits=1) == "1.0 ± 0.0"
    assert estimate(np.ma.masked_greater([1, 3], 10), digits=1) == "2.0 ± 2.0"


def test_only_a_refusal_is_printed_in_place_of_an_error(capsys):
    with or_say_why():
        rs.stockout_tail(rs.Model(capacity=10, threshold=0, demand_rate=1, visit_rate=0.5))
    assert capsys.readouterr().out.startswith("No answer: threshold must be greater than 0")
    with pytest.raises(ZeroDivisionError), or_say_why():
        print(1 / 0)
