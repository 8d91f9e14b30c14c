"""The chapters' helpers for simulating, printing and drawing. They own the edge cases.

In the book's one figure style, every series differs in line or marker as well as in colour.
"""

from restock.dates import read_dates
from restock.plotting._costs import lower_lambert_w, percent_above, sample_costs
from restock.plotting._picture import Picture, show, slider
from restock.plotting._samples import draw_path, overlay, sample, side_by_side, time_grid, trace
from restock.plotting._style import BLUE, GREEN, GREY, VERMILION, figure, guide, ink, star
from restock.plotting._text import compare, estimate, euros, money, or_say_why, plain

__all__ = [
    "BLUE",
    "GREEN",
    "GREY",
    "VERMILION",
    "Picture",
    "compare",
    "draw_path",
    "estimate",
    "euros",
    "figure",
    "guide",
    "ink",
    "lower_lambert_w",
    "money",
    "or_say_why",
    "overlay",
    "percent_above",
    "plain",
    "read_dates",
    "sample",
    "sample_costs",
    "show",
    "side_by_side",
    "slider",
    "star",
    "time_grid",
    "trace",
]
