"""Compute many integrals of positive, piecewise smooth functions at once.

The method is adaptive Gauss-Legendre quadrature. The panels (subintervals) begin at the kinks,
which are the known points where the function is not smooth. Each panel is halved until the rules
with 10 and 20 points agree.
"""

from collections.abc import Callable

import numpy as np

from restock._numerics.arrays import Array, Numbers

# Two Gauss-Legendre rules, whose difference bounds the error of the coarse one.
_COARSE_NODES, _COARSE_WEIGHTS = np.polynomial.legendre.leggauss(10)
_FINE_NODES, _FINE_WEIGHTS = np.polynomial.legendre.leggauss(20)
_NODES = (np.append(_COARSE_NODES, _FINE_NODES)[:, None, None] + 1) / 2
_MAX_WIDTH = 16.0  # times 1/λ: the nodes of such a panel cannot miss a peak of an integrand
_TOLERANCE = 1e-10  # for the coarse rule; the fine rule, which is used, is much more accurate
_NEAR_UNDERFLOW = 1e-305  # below this, floats lose digits, so the two rules need not agree
_MAX_HALVINGS = 10  # any remaining difference comes from rounding errors in the integrand


def integral(λ: Numbers, f: Callable[[Array], Numbers], end: Numbers, *kinks: Numbers) -> Array:
    """λ ∫ f(v) dv from 0 to `end`, by adaptive Gauss-Legendre panels; 0 if `end` is below 0.

    The last axis of each array runs over the integrals. Rows of `kinks` say where f is not smooth.
    An integral that needs fewer panels than others is padded with v = NaN, which f can skip.
    """
    edges = _initial_edges(λ, end, kinks)
    left = edges[:-1]
    width = np.diff(edges, axis=0)
    total = np.zeros(edges.shape[1])
    for halvings in range(_MAX_HALVINGS + 1):
        left, width = _without_empty_panels(left, width)
        if not width.size:
            break
        v = np.where(width > 0, left + width * _NODES, np.nan)
        values = np.where(width > 0, f(v), 0)
        at_coarse, at_fine = np.split(values, [_COARSE_NODES.size])
        coarse = np.tensordot(_COARSE_WEIGHTS, at_coarse, 1) * (λ * width / 2)
        fine = np.tensordot(_FINE_WEIGHTS, at_fine, 1) * (λ * width / 2)

        allowed = _TOLERANCE * (total + fine.sum(axis=0)) + _NEAR_UNDERFLOW
        split = (abs(fine - coarse) > allowed) & (halvings < _MAX_HALVINGS)
        total = total + (fine * ~split).sum(axis=0)

        half = width * split / 2
        left = np.vstack([left, left + half])
        width = np.vstack([half, half])
    return total


def _initial_edges(λ: Numbers, end: Numbers, kinks: tuple[Numbers, ...]) -> Array:
    """A sorted column for each integral: its ends, its kinks and a regular grid."""
    end = np.maximum(np.atleast_1d(end), 0)
    grid = np.arange(0, np.max(λ * end) + _MAX_WIDTH, _MAX_WIDTH)[:, None] / λ
    blocks = [np.atleast_2d(block) for block in (end, grid, *kinks)]
    every_column = np.zeros(max(block.shape[1] for block in blocks))
    edges = np.vstack([block + every_column for block in blocks])
    inside = np.fmin(np.fmax(edges, 0), end)  # unlike clip, these turn NaN into 0
    return np.sort(inside, axis=0)


def _without_empty_panels(left: Array, width: Array) -> tuple[Array, Array]:
    """Move each column's empty panels to the bottom, and drop the rows that are all empty."""
    rows = (width > 0).sum(axis=0).max()
    kept = np.argsort(width == 0, axis=0, kind="stable")[:rows]
    return np.take_along_axis(left, kept, 0), np.take_along_axis(width, kept, 0)
