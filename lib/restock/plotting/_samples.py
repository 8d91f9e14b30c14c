"""Plot the results of a simulation."""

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
    """Plot the mean of each column of `samples` against `x`, with bars of two standard errors.

    A point that the samples cannot estimate is left out, and a note is printed. This happens if a
    path is unfinished (``inf``), if the error bar reaches 0 on a log scale, or if the event
    occurred on no path at all.

    Parameters
    ----------
    ax : Axes
        The panel to draw in.
    x : array_like
        The horizontal position of each point.
    samples : array_like
        The simulated values, with a row for each path and a column for each value of `x`.
    label : str, optional
        The text in the legend.
    of : str, optional
        Which curve is simulated, if the panel has several. It is added to the description in the
        figure's CSV file.

    Returns
    -------
    None
    """
    values = read_samples(samples)
    if len(values) < 2 or not values.any():
        print("No simulated points: too few paths have seen the event.")
        return
    positions = np.atleast_1d(x if np.asarray(x).dtype.kind in "MUO" else inputs.numbers("x", x))
    values = values.reshape(len(values), -1)
    if positions.shape != values.shape[1:]:
        raise Refusal(
            f"samples must have a column for each of the {positions.size} values of x, "
            f"got shape {values.shape}"
        )
    finished = np.isfinite(values).all(axis=0)
    mean, error = mean_and_error(np.where(finished, values, 0))
    drawn = finished & ((mean > error) | (ax.get_yscale() != "log"))
    if not drawn.all():
        print(f"{(~drawn).sum()} of {drawn.size} points are too rare to simulate.")
    if drawn.any():
        _draw_bars(ax, positions[drawn], mean[drawn], error[drawn], label, of)


def _draw_bars(ax: Axes, x: Array, mean: Array, error: Array, label: str, of: str) -> None:
    style: dict[str, Any] = {"marker": "o", "ls": "none", "color": VERMILION, "label": label}
    style |= {"markerfacecolor": ink(0), "elinewidth": 1, "capsize": 2}
    limits = ax.dataLim.frozen()
    points, caps, _ = ax.errorbar(x, mean, error, **style)
    detail = ", ".join(filter(None, [of, "mean ± 2 standard errors"]))
    points.set_label(f"_{detail}")  # the _ keeps it out of the legend; the CSV file uses it
    # Matplotlib 3.10 and older stretch a log or logit axis to include the bars' logarithms.
    ax.dataLim = limits
    for cap in caps:
        ax.update_datalim(cap.get_xydata())


def draw_path(ax: Axes, paths: Paths, path: int = 0) -> None:
    """Plot one sample path of the stock, with its idle visits, deliveries, threshold and capacity.

    Parameters
    ----------
    ax : Axes
        The panel to draw in.
    paths : Paths
        The result of a simulation.
    path : int, optional
        The index of the path to draw. The default is the first path.

    Returns
    -------
    None
    """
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
