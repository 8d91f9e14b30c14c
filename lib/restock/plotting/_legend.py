"""Place a figure's legend."""

import math

from matplotlib.artist import Artist
from matplotlib.figure import Figure

from restock.plotting._style import is_set


def add_legend(fig: Figure) -> None:
    """Keep the reader's legend, or add one: above the panels if there is room, else in each."""
    fig.legends[:] = [legend for legend in fig.legends if legend.get_label() != "book"]
    if fig.legends or any(ax.get_legend() for ax in fig.axes):
        return
    room = fig.get_constrained_layout() and not fig.get_suptitle() and not is_set("legend.loc")
    entries: dict[str, Artist] = {}
    for ax in fig.axes:
        handles, labels = ax.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
        if labels and not room:
            ax.legend()
    if entries and room:
        _legend_above(fig, entries)


def _legend_above(fig: Figure, entries: dict[str, Artist]) -> None:
    """Add the legend above the panels, in the fewest rows that fit the figure's width."""
    for rows in range(1, len(entries) + 1):
        columns = math.ceil(len(entries) / rows)
        legend = fig.legend(entries.values(), entries, loc="outside upper center", ncols=columns)
        legend.set_label("book")
        if columns == 1 or legend.get_window_extent().width <= fig.bbox.width:
            return
        legend.remove()
