"""Run a chapter's body in this process with other numbers, and compare what it shows."""

import contextlib
import io
import re
from dataclasses import dataclass, field

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.text import Text

from restock import plotting
from restock.plotting import _data
from tests.book.chapters import CHAPTERS, body_and_exercises
from tools.notebooks import tagged

# Figures that lay a simulation of other visits over the Poisson formula.
MEANT_TO_MISS = {"cost-by-pattern"}
NUMBER = r"-?\d+(?:,\d{3})*\.?\d*(?:e[-+]\d+)?"


@dataclass
class Run:
    text: str = ""
    words: str = ""  # in the figures
    names: dict = field(default_factory=dict)
    figures: dict = field(default_factory=dict)  # the series of each
    overlays: list = field(default_factory=list)  # the axes, x and samples of each

    def show(self, ax, name, alt, series=None):
        """Keep the data, and spare the time that drawing takes."""
        ax.figure.set_label(name)
        self.figures[name] = _data.read(ax.figure)
        labels = [one.name for one in self.figures[name]]
        self.words += "\n".join([*labels, *(text.get_text() for text in ax.figure.findobj(Text))])
        plt.close(ax.figure)

    def slider(self, draw, label, values, start, name, alt, series=None):
        self.show(draw(start), name, alt)

    def overlay(self, ax, x, samples, **label):
        plotting.overlay(ax, x, samples, **label)
        samples = np.asarray(samples, dtype=float)
        finished = np.isfinite(samples).all(axis=0)  # the others have no mean to compare
        if len(samples) > 1 and finished.any():
            self.overlays.append((ax, np.asarray(x)[finished], samples[:, finished]))


def rerun(name, numbers, run=None, day=1):
    return run_cells(body_and_exercises(CHAPTERS[name])[0], numbers, run or Run(), day)


def run_cells(cells, numbers, run, day=1):
    """`day` is the length of a day in the unit of time of `numbers`."""
    plt.switch_backend("agg")
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        for cell in cells:
            exec(cell.source, run.names)
            run.names |= {"show": run.show, "slider": run.slider, "overlay": run.overlay}
            if tagged(cell, "parameters"):
                run.names |= numbers
            if cell.id == "schedules":
                run.names["schedules"] = {k: day * v for k, v in run.names["schedules"].items()}
    run.text = printed.getvalue()
    return run


def _gap_to_curve(curve, x, y):
    """How far each point is from the curve's values at the grid points on either side of it."""
    grid, values = np.asarray(curve.get_xydata()).T
    nudge = 1e-9 * abs(x)  # a point on a jump may be at either end of it
    before, after = grid.searchsorted(x - nudge) - 1, grid.searchsorted(x + nudge, "right")
    sides = before, before + 1, after
    near = values[np.clip(sides, 0, len(grid) - 1)]
    return np.maximum(near.min(axis=0) - y, y - near.max(axis=0))


def stray_overlays(run):
    """The figures with simulated points that follow none of their panel's curves."""
    stray = []
    for ax, x, samples in run.overlays:
        bars = {part for bar in ax.containers for part in bar.get_children()}
        curves = [line for line in ax.lines if line not in bars and len(line.get_xdata()) > 2]
        mean, count = samples.mean(axis=0), len(samples)
        # The second term is for rare events, of which a few may go unseen.
        allowed = 5 * samples.std(axis=0) / count**0.5 + 5 * np.ptp(samples) / count * (count > 500)
        # A finite horizon, or a window around a density's point, leaves a small bias.
        allowed += 0.01 * abs(mean) + 5 / count * (not samples.any())
        if not any((_gap_to_curve(curve, x, mean) <= allowed).all() for curve in curves):
            stray.append(ax.figure.get_label())
    return [name for name in stray if name not in MEANT_TO_MISS]


def refusals(run):
    """What each refusal that `or_say_why` printed is about."""
    return re.findall(r"^No answer: (.+?)(?: must .*)?$", run.text, re.M)


def false_lines(run):
    """Printed lines with a nan, or whose formula is five standard errors from its simulation."""
    false = re.findall(r".*\bnan\b.*", run.text)
    pattern = rf".*?({NUMBER})\D*simulation ({NUMBER}) ± ({NUMBER}).*"
    for line in re.finditer(pattern, run.text):
        formula, mean, error = (float(number.replace(",", "")) for number in line.groups())
        unseen = 1e-3 if mean in (0, 1) else 0
        if abs(formula - mean) > 2.5 * error + 1e-4 * abs(formula) + unseen:
            false.append(line[0])
    return false
