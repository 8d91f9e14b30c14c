"""Finish a figure: show it, and write its files when the build asks for them."""

from __future__ import annotations

import io
import json
import os
import re
import reprlib
import warnings
from collections.abc import Callable, Sequence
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
from restock.plotting import _data
from restock.plotting._fonts import mend_labels
from restock.plotting._legend import add_legend
from restock.plotting._style import Panels, is_set
from restock.printing import plain

Drawing: TypeAlias = Axes | Sequence[Axes] | Panels | Figure

# Without dates and versions, the same figure gives the same bytes.
_UNDATED = {
    "png": {"Software": None},
    "svg": {"Date": None, "Creator": None},
    "pdf": {"CreationDate": None},
}


@dataclass(frozen=True, repr=False)
class Picture:
    """A finished figure. Its text form sums up its data, so that nbval notices a change."""

    name: str
    alt: str
    png: bytes
    summary: str
    figure: Figure | None = field(default=None, compare=False)

    def __repr__(self) -> str:
        return f"Figure {self.name}\n{self.summary}"

    def _repr_png_(self) -> tuple[bytes, dict[str, str]]:
        if self.figure:
            plt.close(self.figure)  # or Jupyter would show it again when the cell ends
        return self.png, {key: text for key in ("name", "alt") if (text := getattr(self, key))}


def show(ax: Drawing | None = None, name: str | None = None, alt: str = "") -> Picture:
    """Finish the figure that holds `ax`, or else the current one, with a legend.

    Any Matplotlib drawing will do. To save it, call ``plt.savefig`` in the same cell, or
    ``ax.figure.savefig`` in any. In a script, a figure without a name opens in a window.

    The book's own figures have a `name` and `alt` text. If the environment variable
    ``RESTOCK_FIGURES`` names a folder, they are also written there as PDF, SVG, PNG and CSV.
    """
    if name is not None and not re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", name):
        raise Refusal(f"name must be lower-case words joined by hyphens, got {name!r}")
    fig = _finish(plt.gcf() if ax is None else ax)
    png, crop = io.BytesIO(), None if fig.get_constrained_layout() else "tight"
    fig.savefig(png, format="png", bbox_inches=crop, metadata=_UNDATED["png"])
    series = _data.read(fig)
    if name and (folder := os.environ.get("RESTOCK_FIGURES")):
        Path(folder).mkdir(parents=True, exist_ok=True)
        layout = fig.get_layout_engine()
        fig.set_layout_engine("none")  # every format keeps the layout just found
        dpi = None if is_set("savefig.dpi") or is_set("figure.dpi") else 200
        for end, metadata in _UNDATED.items():
            fig.savefig(Path(folder, f"{name}.{end}"), dpi=dpi, bbox_inches=crop, metadata=metadata)
        fig.set_layout_engine(layout)
        _data.write_csv(series, Path(folder, f"{name}.csv"))
        if unread := [one.name for one in series if not one.columns]:
            advice = "only plot, errorbar, fill_between and pcolormesh can be read back"
            warnings.warn(f"{name}.csv leaves out a {unread[0]}: {advice}", stacklevel=2)
    if not name and fig.canvas.required_interactive_framework:
        plt.show()
    return Picture(name or "", alt, png.getvalue(), _data.summarise(fig, series), fig)


def _figure_of(drawing: Drawing) -> Figure:
    first = next(np.asarray(drawing, dtype=object).flat, None)
    if not isinstance(fig := getattr(getattr(first, "figure", None), "figure", None), Figure):
        raise TypeError(f"ax must be Matplotlib axes or a figure, got {reprlib.repr(drawing)}")
    return fig


def _finish(drawing: Drawing) -> Figure:
    fig = _figure_of(drawing)
    add_legend(fig)
    mend_labels(fig)
    return fig


def slider(
    draw: Callable[[float], Drawing],
    label: str,
    values: ArrayLike,
    start: float,
    name: str,
    alt: str,
) -> Picture:
    """Show ``draw(start)``. On the site, a slider called `label` moves it through `values`.

    The other frames are drawn only if the environment variable ``RESTOCK_FRAMES`` names a folder.
    They keep the first one's limits, and a screen reader speaks each one's title.
    """
    stops = inputs.numbers("values", values).ravel()
    inputs.count("the number of values", stops.size, 2)
    first = int(np.argmin(abs(stops - inputs.numbers("start", start))))
    stops[first] = start
    still = _figure_of(draw(start))
    picture = show(still, name, alt)
    if frames := os.environ.get("RESTOCK_FRAMES"):
        (folder := Path(frames, name)).mkdir(parents=True, exist_ok=True)
        titles = []
        for index, value in enumerate(stops):
            with redirect_stdout(io.StringIO()):  # what is printed speaks of the first frame
                fig = _finish(draw(value))
            fig.set_layout_engine(None)
            for ax, fixed in zip(fig.axes, still.axes, strict=True):
                ax.set(position=fixed.get_position(), xlim=fixed.get_xlim(), ylim=fixed.get_ylim())
            fig.savefig(folder / f"{index}.svg", metadata=_UNDATED["svg"])
            titles.append(fig.axes[0].get_title("left") or f"{label} = {plain(value)}")
            plt.close(fig)
        details = {"label": label, "values": stops.tolist(), "titles": titles, "start": first}
        (folder / "slider.json").write_text(json.dumps(details), encoding="utf-8")
    return picture
