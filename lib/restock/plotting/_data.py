"""Read the plotted numbers back out of a figure, to export them and to notice when they change."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import Collection, PolyCollection, QuadMesh
from matplotlib.container import ErrorbarContainer
from matplotlib.dates import DateFormatter, DateLocator
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Annotation
from numpy.typing import ArrayLike

from restock._numerics.arrays import Array

COLUMNS = ("x", "y", "y_low", "y_high", "z")
WORDS = ("description", "drawn_as", "panel_title", "x_axis", "y_axis", "z_axis")


@dataclass(frozen=True)
class Series:
    panel: int
    name: str  # a key that readers' scripts rely on, so it outlasts a rewording of the legend
    columns: dict[str, Array]  # none if the drawing is of a kind that cannot be read
    words: dict[str, str]  # what the numbers are, under the names in WORDS
    dated: bool  # whether x is Matplotlib's number for a date


class _Drawing(NamedTuple):
    kind: str
    label: str
    detail: str | None  # what the legend leaves unsaid
    columns: dict[str, ArrayLike]


def panels(fig: Figure) -> dict[int, Axes]:
    return dict(enumerate((ax for ax in fig.axes if ax.get_label() != "<colorbar>"), start=1))


def read(fig: Figure) -> list[Series]:
    found = []
    for panel, ax in panels(fig).items():
        seen: Counter[str] = Counter()
        dated = isinstance(ax.xaxis.get_major_locator(), DateLocator)
        for drawing in _drawings(ax):
            name = _name(drawing)
            seen[name] += 1
            name += f" ({seen[name]})" if seen[name] > 1 else ""
            arrays = {key: np.ravel(value).astype(float) for key, value in drawing.columns.items()}
            whole = len({array.size for array in arrays.values()}) == 1
            found.append(Series(panel, name, arrays if whole else {}, _words(ax, drawing), dated))
    return found


def _name(drawing: _Drawing) -> str:
    """The label, or only what it cites at its end: "long-run cost (Result 6B)" is "Result 6B"."""
    cited = re.search(r"\(([^()]*(Result|Figure) [^()]+)\)$", drawing.label)
    name = cited[1] if cited else drawing.label or "unlabelled"
    return f"{name} (outline)" if drawing.kind == "outline of an area" else name


def _words(ax: Axes, drawing: _Drawing) -> dict[str, str]:
    sharing_x = [ax, *ax.get_shared_x_axes().get_siblings(ax)]  # only the lowest has a label
    words = {
        "description": ", ".join(filter(None, [drawing.label, drawing.detail])),
        "drawn_as": drawing.kind,
        "panel_title": "; ".join(_titles(ax)),
        "x_axis": next(filter(None, (one.get_xlabel() for one in sharing_x)), ""),
        "y_axis": ax.get_ylabel(),
    }
    if "z" in drawing.columns:
        bars = [one.colorbar.ax for one in ax.collections if one.colorbar]
        words["z_axis"] = "; ".join(bar.get_ylabel() or bar.get_xlabel() for bar in bars)
    return words


def _titles(ax: Axes) -> list[str]:
    return list(filter(None, [ax.get_title("left"), ax.get_title("center"), ax.get_title("right")]))


def _drawings(ax: Axes) -> Iterator[_Drawing]:
    bars = [bar for bar in ax.containers if isinstance(bar, ErrorbarContainer)]
    in_bars = {part for bar in bars for part in bar.get_children()}
    for artist in [*ax.collections, *ax.lines, *ax.patches, *ax.images]:
        if artist not in in_bars:
            kind, columns = _kind_and_columns(ax, artist)
            yield _Drawing(kind, _label(artist) if columns else kind, artist.get_gid(), columns)
    for bar in bars:
        if (points := bar.lines[0]) and bar.has_yerr and not bar.has_xerr:
            ends = _vertices(bar.lines[2][0])[:, 1]
            columns = _points(points.get_xydata()) | {"y_low": ends[::2], "y_high": ends[1::2]}
            yield _Drawing("points with error bars", _label(bar), _label(points), columns)
        else:
            yield _Drawing(type(bar).__name__, type(bar).__name__, None, {})


def _label(artist: Artist | ErrorbarContainer) -> str:
    """Without the _ that keeps it out of the legend. Nothing if Matplotlib made it up."""
    label = str(artist.get_label())
    return "" if label.startswith(("_child", "_nolegend_")) else label.lstrip("_")


def _kind_and_columns(ax: Axes, artist: Artist) -> tuple[str, dict[str, ArrayLike]]:
    frame = artist.get_transform()
    if isinstance(artist, Line2D) and frame == ax.get_xaxis_transform():
        return "vertical line", {"x": np.asarray(artist.get_xydata())[:1, 0]}
    if isinstance(artist, Line2D) and frame == ax.get_yaxis_transform():
        return "horizontal line", {"y": np.asarray(artist.get_xydata())[:1, 1]}
    if isinstance(artist, Line2D) and frame == ax.transData:
        joined = artist.get_linestyle() != "None"
        return "line" if joined else "points", _points(artist.get_xydata())
    if isinstance(artist, QuadMesh):
        corners, z = np.asarray(artist.get_coordinates()), np.asarray(artist.get_array())
        return "colour map", _points((corners[1:, 1:] + corners[:-1, :-1]) / 2) | {"z": z}
    if isinstance(artist, PolyCollection) and frame == ax.transData:
        return "outline of an area", _points(_vertices(artist))
    return type(artist).__name__, {}


def _points(xy: ArrayLike) -> dict[str, ArrayLike]:
    return {"x": np.asarray(xy)[..., 0], "y": np.asarray(xy)[..., 1]}


def _vertices(shapes: Collection) -> Array:
    return np.vstack([np.empty((0, 2)), *(path.vertices for path in shapes.get_paths())])


def summarise(fig: Figure, series: list[Series]) -> str:
    """Each panel's titles, labels and limits, then a weighted mean of each column.

    A hash would differ between processors in the last bit. To seven digits these means do not, yet
    uneven weights make them notice a change of order or of sign as well as of size.
    """
    lines = [f"title: {fig.get_suptitle()}"] if fig.get_suptitle() else []
    for panel, ax in panels(fig).items():
        notes = [text.get_text() for text in ax.texts if not isinstance(text, Annotation)]
        lines += [f"{panel} title: {title}" for title in _titles(ax)]
        lines += [f"{panel} text: {note}" for note in notes]
        scales = {"x": ax.get_xscale(), "y": ax.get_yscale()}
        x = _axis(ax.get_xlabel(), scales["x"], *ax.get_xlim())
        y = _axis(ax.get_ylabel(), scales["y"], *ax.get_ylim())
        lines.append(f"{panel} axes: x={x}, y={y}")
        for one in (one for one in series if one.panel == panel and one.columns):
            means = []
            for key, values in one.columns.items():
                if scales.get(key) == "log":
                    values = np.log(np.maximum(values, 1e-300))
                weights = 1 + np.sin(np.arange(1, values.size + 1) ** 1.5) / 2
                finite = np.nan_to_num(values, nan=-1.0, posinf=-2.0, neginf=-3.0)
                means.append(f"{key}={np.sum(weights * finite) / max(values.size, 1) + 0:.7g}")
            lines.append(f"{panel} {one.name}: n={values.size} {' '.join(means)}")
            if (description := one.words["description"]) not in ("", one.name):
                lines.append(f"    {description}")
    return "\n".join(lines)


def _axis(label: str, scale: str, low: float, high: float) -> str:
    if scale == "linear":  # a limit of 0 may be a rounding error on another processor
        low, high = (end if abs(end) > 1e-9 * abs(high - low) else 0 for end in (low, high))
    return f"{label!r} {scale} {low:.7g} to {high:.7g}"


def write_csv(series: list[Series], path: Path) -> None:
    """One row for each plotted point. A column that a series lacks is left blank.

    Scripts read these files, so a new column goes after the others.
    """
    numbers = [key for key in COLUMNS if any(key in one.columns for one in series)]
    words = [key for key in WORDS if any(key in one.words for one in series)]
    dates = ["x_date"] if any(one.dated for one in series) else []
    with path.open("w", newline="", encoding="utf-8") as file:
        header = ["panel", "series", *numbers, *words, *dates]
        writer = csv.DictWriter(file, header, lineterminator="\n")
        writer.writeheader()
        for one in series:
            writer.writerows(_rows(one))


def _rows(one: Series) -> Iterator[dict[str, object]]:
    texts = {key: [f"{value:.12g}" for value in values] for key, values in one.columns.items()}
    if one.dated and "x" in texts:
        texts["x_date"] = _dates(one.columns["x"])
    for point in zip(*texts.values(), strict=True):
        numbers = dict(zip(texts, point, strict=True))
        yield {"panel": one.panel, "series": one.name, **numbers, **one.words}


def _dates(days: Array) -> list[str]:
    """As 2026-01-31, with the time of day if any of them has one."""
    form = "%Y-%m-%d %H:%M:%S" if (np.nan_to_num(days) % 1).any() else "%Y-%m-%d"
    write = DateFormatter(form, usetex=False)  # type: ignore[no-untyped-call]
    return [write(day) if np.isfinite(day) else "" for day in days]
