"""Read the plotted numbers back out of a figure, to export them and to notice when they change."""

import csv
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection, PolyCollection, QuadMesh
from matplotlib.container import ErrorbarContainer
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Annotation
from numpy.typing import ArrayLike

from restock._numerics.arrays import Array

COLUMNS = ("x", "y", "y_low", "y_high", "z")


@dataclass(frozen=True)
class Series:
    panel: int
    name: str
    columns: dict[str, Array]  # none if the drawing is of a kind that cannot be read


def panels(fig: Figure) -> dict[int, Axes]:
    return dict(enumerate((ax for ax in fig.axes if ax.get_label() != "<colorbar>"), start=1))


def read(fig: Figure) -> list[Series]:
    found = []
    for panel, ax in panels(fig).items():
        seen: Counter[str] = Counter()
        for label, columns in _drawings(ax):
            name = "unlabelled" if label.startswith("_child") or not label else label.lstrip("_")
            seen[name] += 1
            name += f" ({seen[name]})" if seen[name] > 1 else ""
            arrays = {key: np.ravel(value).astype(float) for key, value in columns.items()}
            whole = len({array.size for array in arrays.values()}) == 1
            found.append(Series(panel, name, arrays if whole else {}))
    return found


def _drawings(ax: Axes) -> Iterator[tuple[str, dict[str, ArrayLike]]]:
    bars = [bar for bar in ax.containers if isinstance(bar, ErrorbarContainer)]
    in_bars = {part for bar in bars for part in bar.get_children()}
    for artist in [*ax.collections, *ax.lines, *ax.patches, *ax.images]:
        if artist in in_bars:
            continue
        label, frame = str(artist.get_label()), artist.get_transform()
        if isinstance(artist, Line2D) and frame == ax.get_xaxis_transform():
            yield label, {"x": np.asarray(artist.get_xydata())[:1, 0]}
        elif isinstance(artist, Line2D) and frame == ax.get_yaxis_transform():
            yield label, {"y": np.asarray(artist.get_xydata())[:1, 1]}
        elif isinstance(artist, Line2D) and frame == ax.transData:
            yield label, _points(artist.get_xydata())
        elif isinstance(artist, QuadMesh):
            corners, z = np.asarray(artist.get_coordinates()), np.asarray(artist.get_array())
            yield label, _points((corners[1:, 1:] + corners[:-1, :-1]) / 2) | {"z": z}
        elif isinstance(artist, PolyCollection) and frame == ax.transData:
            yield f"{label} (outline)", _points(_vertices(artist))
        else:
            yield type(artist).__name__, {}
    for bar in bars:
        if bar.lines[0] and bar.has_yerr and not bar.has_xerr:
            ends = _vertices(bar.lines[2][0])[:, 1]
            limits = {"y_low": ends[::2], "y_high": ends[1::2]}
            yield str(bar.get_label()), _points(bar.lines[0].get_xydata()) | limits
        else:
            yield type(bar).__name__, {}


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
        titles = ax.get_title("left"), ax.get_title("center"), ax.get_title("right")
        notes = [text.get_text() for text in ax.texts if not isinstance(text, Annotation)]
        lines += [f"{panel} title: {title}" for title in titles if title]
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
    return "\n".join(lines)


def _axis(label: str, scale: str, low: float, high: float) -> str:
    if scale == "linear":  # a limit of 0 may be a rounding error on another processor
        low, high = (end if abs(end) > 1e-9 * abs(high - low) else 0 for end in (low, high))
    return f"{label!r} {scale} {low:.7g} to {high:.7g}"


def write_csv(series: list[Series], path: Path) -> None:
    """One row for each plotted point. A column that a series lacks is left blank."""
    keys = [key for key in COLUMNS if any(key in one.columns for one in series)]
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["panel", "series", *keys])
        for one in series:
            for values in zip(*one.columns.values(), strict=True):
                point = {k: f"{v:.12g}" for k, v in zip(one.columns, values, strict=True)}
                writer.writerow([one.panel, one.name, *(point.get(key, "") for key in keys)])
