"""The plotting helpers that the chapters use. They handle the edge cases.

In the book's figure style, any two series differ in line style or marker as well as in colour.
"""

from restock.plotting._picture import Picture, show, slider
from restock.plotting._samples import draw_path, overlay
from restock.plotting._style import BLUE, GREEN, GREY, VERMILION, figure, guide, ink, star

# isort: split
# Version 0.1 exported these names from this module too, so they remain available here.
from restock.dates import read_dates
from restock.printing import compare, estimate, euros, or_say_why, percent_above, plain
from restock.sampling import sample, sample_costs, side_by_side, time_grid, trace
from restock.special import lower_lambert_w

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
