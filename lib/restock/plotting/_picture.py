"""Show a finished figure, and write its files when the build asks for them."""

from __future__ import annotations

import io
import json
import os
import re
import reprlib
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from restock._checks import inputs
from restock.errors import Refusal
from restock.plotting import _data, _origin
from restock.plotting._fonts import fix_label_fonts
from restock.plotting._legend import add_legend
from restock.plotting._style import Panels, is_set
from restock.printing import plain

Drawing: TypeAlias = Axes | Sequence[Axes] | Panels | Figure
DrawFunction: TypeAlias = Callable[[float], Drawing]
SeriesNames: TypeAlias = Mapping[str, str] | None

# A notebook's stored picture and a slider's frames must not change with the date or the version.
_PLAIN_PNG = {"Software": None}
_PLAIN_SVG = {"Date": None, "Creator": None}


@dataclass(frozen=True, repr=False)
class Picture:
    """A finished figure. Its repr summarises its data, so that nbval detects any change."""

    name: str
    alt: str
    png: bytes
    summary: str
    figure: Figure | None = field(default=None, compare=False)

    def __repr__(self) -> str:
        return f"Figure {self.name}\n{self.summary}"

    def _repr_png_(self) -> tuple[bytes, dict[str, str]]:
        if self.figure:
            plt.close(self.figure)  # otherwise Jupyter shows it again when the cell ends
        return self.png, {key: text for key in ("name", "alt") if (text := getattr(self, key))}


def show(
    ax: Drawing | None = None,
    name: str | None = None,
    alt: str = "",
    *,
    series: SeriesNames = None,
) -> Picture:
    """Add a legend to a figure, and return the figure for a notebook to display.

    It works with any Matplotlib figure. To save the figure, call ``plt.savefig`` in the same
    cell, or ``ax.figure.savefig`` in any cell. In a script, a figure without a name opens in a
    window.

    Parameters
    ----------
    ax : Axes, sequence of Axes or Figure, optional
        The figure, or any of its axes. The default is pyplot's current figure.
    name : str, optional
        The name of the figure's files, such as ``"cost-curve"``. If the environment variable
        ``RESTOCK_FIGURES`` names a folder, the figure is written there as PDF, SVG, PNG and CSV.
    alt : str, optional
        A description of the figure for readers who cannot see it.
    series : dict, optional
        Maps a label to its value in the ``series`` column of the CSV file, so that a legend can
        be reworded without changing that column. Each key must be a label in the figure.

    Returns
    -------
    Picture
        The finished figure. Jupyter displays it if it is the last value of a cell.
    """
    if name is not None and not re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", name):
        raise Refusal(f"name must be lower-case words joined by hyphens, got {name!r}")
    fig = _finish(plt.gcf() if ax is None else ax)
    png, crop = io.BytesIO(), None if fig.get_constrained_layout() else "tight"
    fig.savefig(png, format="png", bbox_inches=crop, metadata=_PLAIN_PNG)
    data = _data.read(fig, series)
    if name and (folder := os.environ.get("RESTOCK_FIGURES")):
        _write_files(fig, data, Path(folder), name, crop)
        if omitted := [one.name for one in data if not one.columns]:
            advice = "only plot, errorbar, fill_between and pcolormesh can be exported"
            warnings.warn(f"{name}.csv leaves out a {omitted[0]}: {advice}", stacklevel=2)
    if not name and fig.canvas.required_interactive_framework:
        plt.show()
    return Picture(name or "", alt, png.getvalue(), _data.summarise(fig, data), fig)


def _write_files(
    fig: Figure, data: list[_data.Series], folder: Path, name: str, crop: str | None
) -> None:
    """Write the PNG, SVG, PDF and CSV files, each with the parameters and the version."""
    folder.mkdir(parents=True, exist_ok=True)
    parameters = _origin.parameters(name)
    dpi = None if is_set("savefig.dpi") or is_set("figure.dpi") else 200
    layout = fig.get_layout_engine()
    fig.set_layout_engine("none")  # every format keeps the layout that has just been computed
    for suffix, metadata in _origin.metadata(parameters).items():
        fig.savefig(folder / f"{name}.{suffix}", dpi=dpi, bbox_inches=crop, metadata=metadata)
    fig.set_layout_engine(layout)
    _data.write_csv(data, folder / f"{name}.csv", parameters)


def _figure_of(drawing: Drawing) -> Figure:
    first = next(np.asarray(drawing, dtype=object).flat, None)
    if not isinstance(fig := getattr(getattr(first, "figure", None), "figure", None), Figure):
        raise TypeError(f"ax must be Matplotlib axes or a figure, got {reprlib.repr(drawing)}")
    return fig


def _finish(drawing: Drawing) -> Figure:
    fig = _figure_of(drawing)
    add_legend(fig)
    fix_label_fonts(fig)
    return fig


def slider(
    draw: DrawFunction,
    label: str,
    values: ArrayLike,
    start: float,
    name: str,
    alt: str,
    *,
    series: SeriesNames = None,
) -> Picture:
    """Show ``draw(start)``. On the site, a slider redraws the figure for each of `values`.

    The other frames are drawn only if the environment variable ``RESTOCK_FRAMES`` names a folder.
    They have the same axis limits as ``draw(start)``, and a screen reader reads out their titles.

    Parameters
    ----------
    draw : callable
        Takes one value, draws the figure for it, and returns the axes.
    label : str
        The text beside the slider.
    values : array_like
        The slider's positions, at least two.
    start : float
        The initial position. It replaces the nearest of `values`.
    name, alt : str
        The name of the figure's files and its alternative text, as in `show`.
    series : dict, optional
        Maps a label to its value in the ``series`` column of the CSV file, as in `show`.

    Returns
    -------
    Picture
        The figure for `start`.
    """
    positions = inputs.numbers("values", values).ravel()
    inputs.count("the number of values", positions.size, 2)
    first = int(np.argmin(abs(positions - inputs.numbers("start", start))))
    positions[first] = start
    shown = _figure_of(draw(start))
    picture = show(shown, name, alt, series=series)
    if frames := os.environ.get("RESTOCK_FRAMES"):
        (folder := Path(frames, name)).mkdir(parents=True, exist_ok=True)
        titles = []
        for index, value in enumerate(positions):
            with redirect_stdout(io.StringIO()):  # print only for the frame that is shown
                fig = _finish(draw(value))
            fig.set_layout_engine(None)
            for ax, fixed in zip(fig.axes, shown.axes, strict=True):
                ax.set(position=fixed.get_position(), xlim=fixed.get_xlim(), ylim=fixed.get_ylim())
            fig.savefig(folder / f"{index}.svg", metadata=_PLAIN_SVG)
            titles.append(fig.axes[0].get_title("left") or f"{label} = {plain(value)}")
            plt.close(fig)
        details = {"label": label, "values": positions.tolist(), "titles": titles, "start": first}
        (folder / "slider.json").write_text(json.dumps(details), encoding="utf-8")
    return picture
