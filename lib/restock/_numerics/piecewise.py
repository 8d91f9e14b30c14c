"""Approximate a decreasing function by a piecewise polynomial, which can be integrated exactly.

The method is adaptive Chebyshev interpolation: a panel (a subinterval) is halved until a
polynomial of degree 9 fits the function on it.
"""

from collections.abc import Callable

import numpy as np
from scipy.interpolate import PPoly

from restock._numerics.arrays import Array

_NODES = (1 - np.cos(np.linspace(0, np.pi, 10))) / 2  # Chebyshev points, for degree 9 on [0, 1]
_TEST_POINTS = (_NODES[1:] + _NODES[:-1]) / 2  # midway between the nodes
_INTERPOLATION = np.vander(_TEST_POINTS, _NODES.size) @ np.linalg.inv(np.vander(_NODES))
_TOLERANCE = 1e-10  # relative
_NOISE = 1e-15  # the absolute error of a function that was computed as 1 − cdf
_MAX_DECAY = 30  # the factor by which the function may fall in a panel; keeps the tail accurate
_MIN_TAIL = 1e-60  # below this value, the function may fall faster
_MIN_WIDTH = 1e-13  # if a panel this narrow does not fit, it contains a jump
_MAX_PANELS = 5000  # if this many panels do not fit, the function is noisy


def tabulate(function: Callable[[Array], Array], edges: Array) -> tuple[Array, Array]:
    """Halve the panels until each fits. Return their edges, and a column of values per panel."""
    left = edges[:-1]
    width = np.diff(edges)
    finished = []
    while left.size:
        points = left + width * np.append(_NODES, _TEST_POINTS)[:, None]
        table, at_test_points = np.split(function(points), [_NODES.size])
        first, last = table[0], table[-1]
        error = abs(_INTERPOLATION @ (table - first) + first - at_test_points).max(axis=0)

        split = error > _TOLERANCE * first + _NOISE
        split |= (first > _MAX_DECAY * last) & (first > _MIN_TAIL)
        split &= (width > _MIN_WIDTH * np.maximum(left, 1)) & (left.size < _MAX_PANELS)
        finished.append(np.vstack([left, table])[:, ~split])

        half = width[split] / 2
        left = np.append(left[split], left[split] + half)
        width = np.tile(half, 2)
    panels = np.hstack(finished)
    panels = panels[:, np.argsort(panels[0])]
    return np.append(panels[0], edges[-1]), panels[1:]


def polynomials(edges: Array, table: Array) -> PPoly:
    """Interpolate each column of `table`, which has one constant value or a value at each node."""
    if len(table) == 1:
        return PPoly(table, edges)
    coefficients = np.linalg.solve(np.vander(_NODES), table - table[0])
    coefficients[-1] = table[0]
    powers = np.arange(len(table))[::-1, None]
    return PPoly(coefficients / np.diff(edges) ** powers, edges)
