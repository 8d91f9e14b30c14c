"""Extract the plotted numbers from a figure, to export them and to detect when they change."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Mapping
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
from restock.errors import Refusal
from restock.plotting._origin import VERSION

COLUMNS = ("x", "y", "y_low", "y_high", "z")
TEXT_COLUMNS = ("description", "drawn_as", "panel_title", "x_axis", "y_axis", "z_axis")
# A label that is only one of the book's symbols is spelled out in the description.
_SYMBOLS = {"α": "threshold α", "β": "capacity β", "α*": "optimal threshold α*"}


@dataclass(frozen=True)
class Series:
    panel: int
    name: str  # readers' scripts rely on it, so it must not change when a legend is reworded
    columns: dict[str, Array]  # empty if this kind of drawing cannot be exported
    words: dict[str, str]  # the values of the text columns
    dated: bool  # whether x is Matplotlib's number for a date


class _Drawing(NamedTuple):
    kind: str
    label: str
    detail: str | None  # words for the description that are not in the legend
    columns: dict[str, ArrayLike]


def panels(fig: Figure) -> dict[int, Axes]:
    return dict(enumerate((ax for ax in fig.axes if ax.get_label() != "<colorbar>"), start=1))


def read(fig: Figure, names: Mapping[str, str] | None = None) -> list[Series]:
    """Every series of the figure. `names` maps a label to the name that its series must have."""
    names = names or {}
    drawings = {panel: list(_drawings(ax)) for panel, ax in panels(fig).items()}
    labels = [drawing.label for in_panel in drawings.values() for drawing in in_panel]
    if unknown := [label for label in names if label not in labels]:
        known = list(dict.fromkeys(filter(None, labels)))
        raise Refusal(f"each key of series must be one of the labels {known}, got {unknown[0]!r}")
    found = []
    for panel, ax in panels(fig).items():
        seen: Counter[str] = Counter()
        dated = isinstance(ax.xaxis.get_major_locator(), DateLocator)
        for drawing in drawings[panel]:
            name = _name(drawing, names)
            seen[name] += 1
            name += f" ({seen[name]})" if seen[name] > 1 else ""
            arrays = {key: np.ravel(value).astype(float) for key, value in drawing.columns.items()}
            same_length = len({array.size for array in arrays.values()}) == 1
            columns = arrays if same_length else {}
            found.append(Series(panel, name, columns, _words(ax, drawing), dated))
    return found


def _name(drawing: _Drawing, names: Mapping[str, str]) -> str:
    """By default the label, or its final citation: "Result 6B" for "cost (Result 6B)"."""
    cited = re.search(r"\(([^()]*(Result|Figure) [^()]+)\)$", drawing.label)
    name = names.get(drawing.label, cited[1] if cited else drawing.label or "unlabelled")
    if drawing.kind == "outline of an area" and "(outline)" not in name:
        return f"{name} (outline)"
    return name


def _words(ax: Axes, drawing: _Drawing) -> dict[str, str]:
    sharing_x = [ax, *ax.get_shared_x_axes().get_siblings(ax)]  # only the lowest is labelled
    label = _SYMBOLS.get(drawing.label, drawing.label)
    words = {
        "description": ", ".join(filter(None, [label, drawing.detail])),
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
            detail = _label(points) or points.get_gid()
            yield _Drawing("points with error bars", _label(bar), detail, columns)
        else:
            yield _Drawing(type(bar).__name__, type(bar).__name__, None, {})


def _label(artist: Artist | ErrorbarContainer) -> str:
    """The label without a leading _, or "" if Matplotlib generated the label."""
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

    A hash would differ between processors, because their last bits differ. These means agree to
    seven digits, and their unequal weights detect a change of order as well as of sign or size.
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


def write_csv(series: list[Series], path: Path, parameters: str = "") -> None:
    """Write one row for each plotted point. A column that a series lacks is left blank.

    Scripts read these files, so add any new column after the existing ones.
    """
    numbers = [key for key in COLUMNS if any(key in one.columns for one in series)]
    words = [key for key in TEXT_COLUMNS if any(key in one.words for one in series)]
    dates = ["x_date"] if any(one.dated for one in series) else []
    origin = {"parameters": parameters, "version": VERSION}
    with path.open("w", newline="", encoding="utf-8") as file:
        header = ["panel", "series", *numbers, *words, *dates, *origin]
        writer = csv.DictWriter(file, header, lineterminator="\n")
        writer.writeheader()
        for one in series:
            writer.writerows(row | origin for row in _rows(one))


def _rows(one: Series) -> Iterator[dict[str, object]]:
    texts = {key: [f"{value:.12g}" for value in values] for key, values in one.columns.items()}
    if one.dated and "x" in texts:
        texts["x_date"] = _dates(one.columns["x"])
    for point in zip(*texts.values(), strict=True):
        numbers = dict(zip(texts, point, strict=True))
        yield {"panel": one.panel, "series": one.name, **numbers, **one.words}


def _dates(days: Array) -> list[str]:
    """Dates written like 2026-01-31, with the time of day if any of them has one."""
    form = "%Y-%m-%d %H:%M:%S" if (np.nan_to_num(days) % 1).any() else "%Y-%m-%d"
    write = DateFormatter(form, usetex=False)  # type: ignore[no-untyped-call]
    return [write(day) if np.isfinite(day) else "" for day in days]
