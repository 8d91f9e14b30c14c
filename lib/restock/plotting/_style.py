"""Axes, guides and legends in the book's style."""

from __future__ import annotations

import math
from typing import Any, TypeAlias, overload

import matplotlib.pyplot as plt
import numpy as np
from cycler import cycler
from matplotlib import rcParamsDefault
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from restock._checks import inputs

Panels: TypeAlias = NDArray[np.object_]

# From Okabe and Ito's palette for colour-blind readers.
BLUE, VERMILION, GREEN, GREY = "#0072B2", "#D55E00", "#009E73", "#666666"

_STYLE: dict[Any, object] = {
    "axes.prop_cycle": cycler(
        color=[BLUE, "#000000", GREEN, "#CC79A7"], linestyle=["-", "--", "-.", ":"]
    ),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": "medium",
    "axes.titlelocation": "left",
    "axes.formatter.limits": (-5, 9),  # a million is written out
    "axes.formatter.min_exponent": 4,  # a log scale says 100 and 0.01
    "axes.formatter.use_mathtext": True,
    "figure.max_open_warning": 0,
    "font.size": 11,
    "legend.fontsize": "small",
    "legend.frameon": False,
    "legend.columnspacing": 1.2,
    "lines.linewidth": 1.8,
    "lines.markersize": 4,
    "image.cmap": "Blues",
    "pdf.fonttype": 42,
    "svg.hashsalt": "restock",  # element ids are otherwise random
}
_WIDTH = 6.2  # inches
_recent: list[Figure] = []


def _is_default(setting: Any) -> bool:
    return bool(plt.rcParams[setting] == rcParamsDefault[setting])


def _use_style() -> None:
    """Once, and only for what the reader has not set."""
    if plt.rcParams["svg.hashsalt"] != _STYLE["svg.hashsalt"]:
        plt.rcParams.update({key: value for key, value in _STYLE.items() if _is_default(key)})


def _size(panels: int, height: float | None) -> tuple[float, float]:
    """The book's size, or the reader's. A given height grows with the reader's width."""
    if _is_default("figure.figsize"):
        return _WIDTH, height or 1.6 + 1.9 * panels
    width, own_height = plt.rcParams["figure.figsize"]
    return width, height * width / _WIDTH if height else own_height


@overload
def figure(xlabel: str, ylabel: str = "", /, **settings: Any) -> Axes: ...
@overload
def figure(xlabel: str, top: str, second: str, /, *more: str, **settings: Any) -> Panels: ...
def figure(  # type: ignore[misc]
    xlabel: str, *ylabels: str, height: float | None = None, **settings: Any
) -> Axes | Panels:
    """Axes in the book's style: one panel for each of `ylabels`, stacked on a shared x axis.

    `settings` such as ``xlim`` or ``yscale`` apply to every panel, and ``figsize`` and ``dpi`` to
    the figure, which becomes pyplot's current one. The style becomes Matplotlib's default for the
    rest of the program, except for what you have changed in ``plt.rcParams``.
    """
    _use_style()
    ylabels = ylabels or ("",)
    for limits in "xlim", "ylim":
        if limits in settings and settings[limits][0] == settings[limits][1]:
            del settings[limits]  # nothing to span, so Matplotlib chooses
    size = settings.pop("figsize", _size(len(ylabels), height))
    fig = plt.figure(figsize=size, dpi=settings.pop("dpi", None), layout="constrained")
    if not plt.isinteractive():  # a notebook closes its figures, but a script would keep them all
        _recent.append(fig)
        if len(_recent) > 20:
            plt.close(_recent.pop(0))
    panels = fig.subplots(len(ylabels), sharex=True, squeeze=False)[:, 0]
    for ax, ylabel in zip(panels, ylabels, strict=True):
        ax.set(ylabel=ylabel, **settings)
    panels[-1].set_xlabel(xlabel)
    return panels if len(panels) > 1 else panels[0]


def guide(ax: Axes, text: str, *, x: float | None = None, y: float | None = None) -> None:
    """A thin labelled line across the panel, at the given `x` or `y`."""
    line: dict[str, Any] = {"color": GREY, "lw": 0.9, "ls": ":", "label": f"_{text}", "zorder": 1}
    note: dict[str, Any] = {"color": "#444444", "size": "small", "textcoords": "offset points"}
    if x is not None:
        ax.axvline(float(inputs.numbers("x", x)), **line)
        ax.annotate(text, (x, 1), (3, -2), xycoords=ax.get_xaxis_transform(), va="top", **note)
    if y is not None:
        ax.axhline(float(inputs.numbers("y", y)), **line)
        ax.annotate(text, (1, y), (3, 0), xycoords=ax.get_yaxis_transform(), va="center", **note)


def star(ax: Axes, x: float, y: float, label: str = "α*") -> None:
    """Mark the best point of a curve."""
    ax.plot(x, y, "k*", markersize=12, zorder=3, label=label)


def add_legend(fig: Figure) -> None:
    """Above the panels if there is room, else inside each. The reader's own legend is kept."""
    fig.legends[:] = [legend for legend in fig.legends if legend.get_label() != "book"]
    if fig.legends or any(ax.get_legend() for ax in fig.axes):
        return
    room = fig.get_constrained_layout() and not fig.get_suptitle()
    entries: dict[str, Artist] = {}
    for ax in fig.axes:
        handles, labels = ax.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
        if labels and not room:
            ax.legend()
    if entries and room:
        _legend_above(fig, entries)


def _legend_above(fig: Figure, entries: dict[str, Artist]) -> None:
    """In as few rows as fit the figure's width."""
    for rows in range(1, len(entries) + 1):
        columns = math.ceil(len(entries) / rows)
        legend = fig.legend(entries.values(), entries, loc="outside upper center", ncols=columns)
        legend.set_label("book")
        if columns == 1 or legend.get_window_extent().width <= fig.bbox.width:
            return
        legend.remove()
