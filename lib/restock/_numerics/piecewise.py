"""A falling function as a piecewise polynomial, which can be integrated exactly.

The method is adaptive Chebyshev interpolation: a panel is halved until degree 9 fits in it.
"""

from collections.abc import Callable

import numpy as np
from scipy.interpolate import PPoly

from restock._numerics.arrays import Array

_NODES = (1 - np.cos(np.linspace(0, np.pi, 10))) / 2  # Chebyshev's, for degree 9 on [0, 1]
_BETWEEN = (_NODES[1:] + _NODES[:-1]) / 2  # where a fit is tested
_PREDICT_BETWEEN = np.vander(_BETWEEN, _NODES.size) @ np.linalg.inv(np.vander(_NODES))
_TOLERANCE = 1e-10  # relative
_NOISE = 1e-15  # of a function that was computed as 1 − cdf
_STEEPEST_FALL = 30  # by this factor in a panel, so that a far tail keeps its digits too,
_FARTHEST_TAIL = 1e-60  # down to here
_NARROWEST = 1e-13  # a panel that is still rough holds a jump
_MOST_PANELS = 5000  # if so many are still rough, the function is noisy


def tabulate(falling: Callable[[Array], Array], edges: Array) -> tuple[Array, Array]:
    """Halve the panels until a polynomial fits in each. Give their edges, and a column for each."""
    left = edges[:-1]
    width = np.diff(edges)
    finished = []
    while left.size:
        points = left + width * np.append(_NODES, _BETWEEN)[:, None]
        table, between = np.split(falling(points), [_NODES.size])
        first, last = table[0], table[-1]
        misfit = abs(_PREDICT_BETWEEN @ (table - first) + first - between).max(axis=0)

        rough = misfit > _TOLERANCE * first + _NOISE
        rough |= (first > _STEEPEST_FALL * last) & (first > _FARTHEST_TAIL)
        rough &= (width > _NARROWEST * np.maximum(left, 1)) & (left.size < _MOST_PANELS)
        finished.append(np.vstack([left, table])[:, ~rough])

        half = width[rough] / 2
        left = np.append(left[rough], left[rough] + half)
        width = np.tile(half, 2)
    panels = np.hstack(finished)
    panels = panels[:, np.argsort(panels[0])]
    return np.append(panels[0], edges[-1]), panels[1:]


def polynomials(edges: Array, table: Array) -> PPoly:
    """Through each column of values: one for a constant, or one at each node."""
    if len(table) == 1:
        return PPoly(table, edges)
    coefficients = np.linalg.solve(np.vander(_NODES), table - table[0])
    coefficients[-1] = table[0]
    powers = np.arange(len(table))[::-1, None]
    return PPoly(coefficients / np.diff(edges) ** powers, edges)
