"""Draw what a simulation gives."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from restock._checks import inputs
from restock._numerics.arrays import Array
from restock.errors import Refusal
from restock.plotting._style import VERMILION, guide, ink
from restock.printing import mean_and_error, read_samples
from restock.sampling import trace
from restock.simulation import Paths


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
