"""Many integrals of positive, piecewise smooth functions at once."""

from collections.abc import Callable

import numpy as np

from restock._numerics.arrays import Array, Numbers

_COARSE, _FINE = np.polynomial.legendre.leggauss(10), np.polynomial.legendre.leggauss(20)
_NODES = (np.concatenate([_COARSE[0], _FINE[0]])[:, None, None] + 1) / 2
_WIDEST = 16.0  # times 1/λ: no peak of an integrand can hide in such a panel
_TOLERANCE = 1e-10  # for the coarse rule; the fine rule, which is kept, is far better
_MOST_HALVINGS = 10  # what still disagrees by then is rounding in the integrand


def integral(λ: Numbers, f: Callable[[Array], Numbers], end: Numbers, *kinks: Numbers) -> Array:
    """λ ∫ f(v) dv from 0 to `end`, by adaptive Gauss-Legendre panels; 0 if `end` is below 0.

    The last axis of each array runs over the integrals. Rows of `kinks` say where f is not smooth.
    An integral that needs fewer panels than others is given NaN for v, to spare f the work.
    """
    end = np.maximum(np.atleast_1d(end), 0)
    grid = np.arange(0, np.max(λ * end) + _WIDEST, _WIDEST)[:, None] / λ
    rows = [np.atleast_2d(row) for row in (end, grid, *kinks)]
    total = np.zeros(max(row.shape[1] for row in rows))
    edges = np.sort(np.fmin(np.fmax(np.vstack([row + total for row in rows]), 0), end), axis=0)
    left, span = edges[:-1], np.diff(edges, axis=0)
    for halvings in range(_MOST_HALVINGS + 1):
        live = np.argsort(span == 0, axis=0, kind="stable")[: (span > 0).sum(axis=0).max()]
        if not live.size:
            break
        left, span = np.take_along_axis(left, live, 0), np.take_along_axis(span, live, 0)
        values = np.where(span > 0, f(np.where(span > 0, left + span * _NODES, np.nan)), 0)
        coarse = np.tensordot(_COARSE[1], values[:10], 1) * (λ * span / 2)
        fine = np.tensordot(_FINE[1], values[10:], 1) * (λ * span / 2)
        rough = abs(fine - coarse) > _TOLERANCE * (total + fine.sum(axis=0)) + 1e-305
        rough &= halvings < _MOST_HALVINGS
        total, span = total + (fine * ~rough).sum(axis=0), span * rough / 2
        left, span = np.vstack([left + 0 * span, left + span]), np.vstack([span, span])
    return total
