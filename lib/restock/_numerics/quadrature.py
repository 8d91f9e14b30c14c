"""Many integrals of positive, piecewise smooth functions at once.

The method is adaptive Gauss-Legendre quadrature. Panels begin at the known kinks, and are halved
until the rules with 10 and 20 points agree.
"""

from collections.abc import Callable

import numpy as np

from restock._numerics.arrays import Array, Numbers

# Two Gauss-Legendre rules, whose difference bounds the error of the coarse one.
_COARSE_NODES, _COARSE_WEIGHTS = np.polynomial.legendre.leggauss(10)
_FINE_NODES, _FINE_WEIGHTS = np.polynomial.legendre.leggauss(20)
_NODES = (np.append(_COARSE_NODES, _FINE_NODES)[:, None, None] + 1) / 2
_WIDEST = 16.0  # times 1/λ: no peak of an integrand can hide in such a panel
_TOLERANCE = 1e-10  # for the coarse rule; the fine rule, which is kept, is far better
_NEAR_UNDERFLOW = 1e-305  # where floats lose digits, and two rules need not agree
_MOST_HALVINGS = 10  # what still disagrees by then is rounding in the integrand


def integral(λ: Numbers, f: Callable[[Array], Numbers], end: Numbers, *kinks: Numbers) -> Array:
    """λ ∫ f(v) dv from 0 to `end`, by adaptive Gauss-Legendre panels; 0 if `end` is below 0.

    The last axis of each array runs over the integrals. Rows of `kinks` say where f is not smooth.
    An integral that needs fewer panels than others is given NaN for v, to spare f the work.
    """
    edges = _first_edges(λ, end, kinks)
    left = edges[:-1]
    width = np.diff(edges, axis=0)
    total = np.zeros(edges.shape[1])
    for halvings in range(_MOST_HALVINGS + 1):
        left, width = _without_empty_panels(left, width)
        if not width.size:
            break
        v = np.where(width > 0, left + width * _NODES, np.nan)
        values = np.where(width > 0, f(v), 0)
        at_coarse, at_fine = np.split(values, [_COARSE_NODES.size])
        coarse = np.tensordot(_COARSE_WEIGHTS, at_coarse, 1) * (λ * width / 2)
        fine = np.tensordot(_FINE_WEIGHTS, at_fine, 1) * (λ * width / 2)

        allowed = _TOLERANCE * (total + fine.sum(axis=0)) + _NEAR_UNDERFLOW
        rough = (abs(fine - coarse) > allowed) & (halvings < _MOST_HALVINGS)
        total = total + (fine * ~rough).sum(axis=0)

        half = width * rough / 2
        left = np.vstack([left, left + half])
        width = np.vstack([half, half])
    return total


def _first_edges(λ: Numbers, end: Numbers, kinks: tuple[Numbers, ...]) -> Array:
    """A sorted column for each integral: its ends, its kinks and a regular grid."""
    end = np.maximum(np.atleast_1d(end), 0)
    grid = np.arange(0, np.max(λ * end) + _WIDEST, _WIDEST)[:, None] / λ
    blocks = [np.atleast_2d(block) for block in (end, grid, *kinks)]
    every_column = np.zeros(max(block.shape[1] for block in blocks))
    edges = np.vstack([block + every_column for block in blocks])
    inside = np.fmin(np.fmax(edges, 0), end)  # unlike clip, these turn NaN into 0
    return np.sort(inside, axis=0)


def _without_empty_panels(left: Array, width: Array) -> tuple[Array, Array]:
    """Move each column's empty panels to its foot, and drop the rows that are all empty."""
    most = (width > 0).sum(axis=0).max()
    kept = np.argsort(width == 0, axis=0, kind="stable")[:most]
    return np.take_along_axis(left, kept, 0), np.take_along_axis(width, kept, 0)
