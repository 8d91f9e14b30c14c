"""Axes and guide lines in the book's style. The reader's own settings take precedence."""

from __future__ import annotations

from typing import Any, TypeAlias, overload

import matplotlib.pyplot as plt
import numpy as np
from cycler import cycler
from matplotlib import matplotlib_fname, rc_params_from_file, rcParamsDefault
from matplotlib.axes import Axes
from matplotlib.colors import to_hex, to_rgb, to_rgba
from matplotlib.figure import Figure
from numpy.typing import NDArray

from restock._checks import inputs
from restock.errors import Refusal
from restock.plotting._fonts import add_fallback_font

Panels: TypeAlias = NDArray[np.object_]

# From Okabe and Ito's palette for colour-blind readers.
BLUE, VERMILION, GREEN, GREY = "#0072B2", "#D55E00", "#009E73", "#666666"
_SKY, _PURPLE = "#56B4E9", "#CC79A7"

_STYLE: dict[Any, object] = {
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": "medium",
    "axes.titlelocation": "left",
    "axes.formatter.limits": (-5, 9),  # a million is written in full
    "axes.formatter.min_exponent": 4,  # a log scale shows 100 and 0.01 without exponents
    "axes.formatter.use_mathtext": True,
    "figure.max_open_warning": 0,
    "font.size": 11,
    "legend.fontsize": "small",
    "legend.frameon": False,
    "legend.columnspacing": 1.2,
    "lines.linewidth": 1.8,
    "lines.markersize": 4,
    "pdf.fonttype": 42,
    "svg.hashsalt": "restock",  # element ids are otherwise random
}
_LINES = cycler(linestyle=["-", "--", "-.", ":"])
_ON_LIGHT: dict[Any, object] = {
    "axes.prop_cycle": cycler(color=[BLUE, "#000000", GREEN, _PURPLE]) + _LINES,
    "image.cmap": "Blues",
}
_ON_DARK: dict[Any, object] = {
    "axes.prop_cycle": cycler(color=[_SKY, "#FFFFFF", GREEN, _PURPLE]) + _LINES,
    "image.cmap": "Blues_r",
}
_SET_IN_FILE = set(rc_params_from_file(matplotlib_fname(), use_default_template=False))
_WIDTH = 6.2  # inches
_open_figures: list[Figure] = []
_our_colours: list[tuple[str, object]] = []  # the colours that we set, which we may replace


def is_set(setting: Any) -> bool:
    """Whether the reader chose this setting. A default value counts only if it is in their file."""
    return setting in _SET_IN_FILE or bool(plt.rcParams[setting] != rcParamsDefault[setting])


def _is_dark(colour: Any) -> bool:
    return bool(np.dot(to_rgb(colour), [0.299, 0.587, 0.114]) < 0.5)


def _background() -> Any:
    """The background colour. For a transparent figure, assume the opposite of the text colour."""
    for layer in plt.rcParams["axes.facecolor"], plt.rcParams["figure.facecolor"]:
        if to_rgba(layer)[3] > 0 and not plt.rcParams["savefig.transparent"]:
            return layer
    return "white" if _is_dark(plt.rcParams["text.color"]) else "black"


def ink(strength: float = 1) -> str:
    """Black on a light background, or white on a dark one, optionally faded to a grey.

    Parameters
    ----------
    strength : float, optional
        From 0, which gives the background colour, to 1, which gives full contrast.

    Returns
    -------
    str
        The colour in hexadecimal form.

    Examples
    --------
    >>> ink(), ink(0.2), ink(0)
    ('#000000', '#cccccc', '#ffffff')
    """
    if not 0 <= strength <= 1:
        raise Refusal(f"strength must be from 0 to 1, got {strength!r}")
    background = _background()
    full = 1 if _is_dark(background) else 0
    red, green, blue = (part + strength * (full - part) for part in to_rgb(background))
    return to_hex((red, green, blue))


def _use_style() -> None:
    """Apply the settings that the reader has not chosen. Only colours and font are set again."""
    settings = plt.rcParams
    if settings["svg.hashsalt"] != _STYLE["svg.hashsalt"]:
        settings.update({key: value for key, value in _STYLE.items() if not is_set(key)})
    for key, value in (_ON_DARK if _is_dark(_background()) else _ON_LIGHT).items():
        if not is_set(key) or (key, settings[key]) in _our_colours:
            settings[key] = value
            if (key, value) not in _our_colours:
                _our_colours.append((key, value))
    add_fallback_font()


def _size(panels: int, height: float | None) -> tuple[float, float]:
    """The book's figure size, or the reader's. A given height is scaled with the reader's width."""
    if not is_set("figure.figsize"):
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
    """Create a figure in the book's style, with one panel for each y label.

    The figure becomes pyplot's current figure. The style becomes Matplotlib's default for the
    rest of the program, except for the settings that you have changed in ``plt.rcParams``.

    Parameters
    ----------
    xlabel : str
        The label of the x axis, which all panels share.
    *ylabels : str
        The label of each panel's y axis, from top to bottom.
    height : float, optional
        The height in inches. By default it grows with the number of panels.
    **settings
        ``figsize`` and ``dpi`` apply to the figure. Other settings, such as ``xlim`` or
        ``yscale``, apply to every panel.

    Returns
    -------
    Axes or array of Axes
        The only panel, or an array of the panels if there are several.
    """
    _use_style()
    ylabels = ylabels or ("",)
    for limits in "xlim", "ylim":
        if limits in settings and settings[limits][0] == settings[limits][1]:
            del settings[limits]  # the range is empty, so let Matplotlib choose
    size = settings.pop("figsize", _size(len(ylabels), height))
    own_layout = is_set("figure.autolayout") or is_set("figure.constrained_layout.use")
    layout = None if own_layout else "constrained"
    fig = plt.figure(figsize=size, dpi=settings.pop("dpi", None), layout=layout)
    if not plt.isinteractive():  # a notebook closes its figures, but a script would keep them all
        _open_figures.append(fig)
        if len(_open_figures) > 20:
            plt.close(_open_figures.pop(0))
    panels = fig.subplots(len(ylabels), sharex=True, squeeze=False)[:, 0]
    for ax, ylabel in zip(panels, ylabels, strict=True):
        ax.set(ylabel=ylabel, **settings)
    panels[-1].set_xlabel(xlabel)
    return panels if len(panels) > 1 else panels[0]


def guide(
    ax: Axes, text: str, *, x: float | None = None, y: float | None = None, of: str = ""
) -> None:
    """Draw a thin labelled line across a panel.

    Parameters
    ----------
    ax : Axes
        The panel to draw in.
    text : str
        A short label, such as ``"α"``, which is written beside the line.
    x, y : float, optional
        The position of a vertical line, or of a horizontal line.
    of : str, optional
        What the line is, in words. It is added to the description in the figure's CSV file.

    Returns
    -------
    None
    """
    line: dict[str, Any] = {"c": ink(0.6), "lw": 0.9, "ls": ":", "label": f"_{text}", "zorder": 1}
    line["gid"] = of or None
    note: dict[str, Any] = {"color": ink(0.75), "size": "small", "textcoords": "offset points"}
    if x is not None:
        ax.axvline(float(inputs.numbers("x", x)), **line)
        ax.annotate(text, (x, 1), (3, -2), xycoords=ax.get_xaxis_transform(), va="top", **note)
    if y is not None:
        ax.axhline(float(inputs.numbers("y", y)), **line)
        ax.annotate(text, (1, y), (3, 0), xycoords=ax.get_yaxis_transform(), va="center", **note)


def star(ax: Axes, x: float, y: float, label: str = "α*", *, of: str = "") -> None:
    """Mark the optimal point of a curve with a star.

    Parameters
    ----------
    ax : Axes
        The panel to draw in.
    x, y : float
        The position of the point.
    label : str, optional
        The text in the legend.
    of : str, optional
        Which curve the point belongs to. It is added to the description in the figure's CSV file.

    Returns
    -------
    None
    """
    ax.plot(x, y, "*", color=ink(), markersize=12, zorder=3, label=label, gid=of or None)
