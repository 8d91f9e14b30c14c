"""Run a simulation of bearable size, and draw what it gives."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from restock._checks import inputs
from restock._checks.inputs import Seed
from restock._numerics.arrays import Array
from restock.errors import Refusal
from restock.model import Model
from restock.plotting._style import VERMILION, guide, ink
from restock.plotting._text import mean_and_error, read_samples
from restock.simulation import Paths, simulate

VISITS = 25_000_000  # about a second's work
_FEWEST_PATHS = 500
LONGEST_PATH = 1_000_000  # visits: well within what `simulate` allows
_POINTS = 1201  # finer than a figure's pixels
_POINTS_A_GAP = 5  # a spike is about one gap between visits wide


def sample(
    model: Model, horizon: float, paths: int = 10_000, rng: Seed = None, **options: Any
) -> Paths:
    """`simulate`, cut down to 25 million visits at the model's visit rate.

    It gives up paths first. It shortens the horizon only if 500 paths are still too many, or if
    a path would have over a million visits. `options`, such as ``start``, go to `simulate`.

    >>> model = Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
    >>> sample(model, horizon=100, paths=1000, rng=1)
    <Paths: 1000 up to time 100>
    """
    λ = _visit_rate(model)
    wanted = inputs.count("paths", paths, least=1)
    end = inputs.single("horizon", inputs.numbers("horizon", horizon, infinite=True))
    inputs.require("horizon", end, end > 0, "greater than 0")
    visits_a_path = min(VISITS / min(wanted, _FEWEST_PATHS), LONGEST_PATH)
    end = min(end, visits_a_path / λ)
    affordable = round(min(wanted, VISITS / (λ * end)))
    return simulate(model, end, affordable, rng, **options)


def time_grid(model: Model, end: float) -> Array:
    """Times from 0 to `end`, so close that a curve through them misses no spike."""
    gaps = _visit_rate(model) * inputs.single("end", inputs.positive("end", end))
    inputs.require("visit_rate * end", gaps, gaps <= 1e6, "at most a million")
    return np.linspace(0, end, max(_POINTS, round(_POINTS_A_GAP * gaps)))


def _visit_rate(model: Model) -> float:
    inputs.instance("model", model, Model)
    return inputs.single("visit_rate", np.asarray(model.visit_rate))


def side_by_side(columns: Sequence[ArrayLike]) -> Array:
    """A table with a row for each path. If `sample` gave some columns more, those are cut.

    >>> side_by_side([[1, 2, 3], [4, 5]]).tolist()
    [[1.0, 4.0], [2.0, 5.0]]
    """
    inputs.count("the number of columns", len(columns), least=1)
    values = [read_samples(column) for column in columns]
    rows = min(len(column) for column in values)
    return np.column_stack([column[:rows] for column in values])


def overlay(
    ax: Axes, x: ArrayLike, samples: ArrayLike, label: str = "simulation", *, of: str = ""
) -> None:
    """Draw the mean of each column of `samples` against `x`, with bars of two standard errors.

    What the samples cannot tell is left out, with a word: a point with an unfinished path
    (``inf``), one whose bar reaches 0 on a log scale, and an event that no path has seen.

    In a panel with several curves, `of` tells the figure's CSV file which one is simulated.
    """
    values = read_samples(samples)
    if len(values) < 2 or not values.any():
        print("No simulated points: too few paths have seen the event.")
        return
    places = np.atleast_1d(x if np.asarray(x).dtype.kind in "MUO" else inputs.numbers("x", x))
    values = values.reshape(len(values), -1)
    if places.shape != values.shape[1:]:
        raise Refusal(
            f"samples must have a column for each of the {places.size} values of x, "
            f"got shape {values.shape}"
        )
    finished = np.isfinite(values).all(axis=0)
    mean, error = mean_and_error(np.where(finished, values, 0))
    drawn = finished & ((mean > error) | (ax.get_yscale() != "log"))
    if not drawn.all():
        print(f"{(~drawn).sum()} of {drawn.size} points are too rare to simulate.")
    if drawn.any():
        _draw_bars(ax, places[drawn], mean[drawn], error[drawn], label, of)


def _draw_bars(ax: Axes, x: Array, mean: Array, error: Array, label: str, of: str) -> None:
    style: dict[str, Any] = {"marker": "o", "ls": "none", "color": VERMILION, "label": label}
    style |= {"markerfacecolor": ink(0), "elinewidth": 1, "capsize": 2}
    limits = ax.dataLim.frozen()
    points, caps, _ = ax.errorbar(x, mean, error, **style)
    detail = ", ".join(filter(None, [of, "mean ± 2 standard errors"]))
    points.set_label(f"_{detail}")  # for the CSV file, and not the legend
    # Matplotlib 3.10 and older stretch a log or logit axis to take in the bars' logarithms.
    ax.dataLim = limits
    for cap in caps:
        ax.update_datalim(cap.get_xydata())


def trace(paths: Paths, path: int = 0) -> tuple[Array, Array]:
    """The times and levels of the corners of one simulated path."""
    rate, deliveries = float(paths.model.demand_rate), paths.deliveries(path)
    corners, top = [], paths.start
    for begin, end in zip([0, *deliveries], [*deliveries, paths.horizon], strict=True):
        dry = min(begin + top / rate, end)
        low = max(top - rate * (end - begin), 0)
        corners += [(begin, top), (dry, low), (end, low)]
        top = float(paths.model.capacity)
    times, levels = np.transpose(corners)
    return times, levels


def draw_path(ax: Axes, paths: Paths, path: int = 0) -> None:
    """One simulated path, with its idle visits, its deliveries and the threshold."""
    times, levels = trace(paths, path)
    deliveries = paths.deliveries(path)
    idle = np.setdiff1d(paths.visits(path), deliveries)
    ax.plot(times, levels, label="stock")
    marks: dict[str, Any] = {"ls": "none", "ms": 6, "clip_on": False}
    heights = np.interp(idle, times, levels)
    ax.plot(idle, heights, marker="o", color=ink(), mfc=ink(0), label="idle visit", **marks)
    before = levels[2:-1:3]
    ax.plot(deliveries, before, marker="^", color=VERMILION, label="delivery", **marks)
    guide(ax, "α", y=float(paths.model.threshold))
    guide(ax, "β", y=float(paths.model.capacity))
