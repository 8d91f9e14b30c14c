"""Root finding in a bracket: Brent's method for one root, and Chandrupatla's for a whole array.

SciPy has a solver for arrays, but not in the oldest version that the library supports.
"""

from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq

from restock._numerics.arrays import Array, Numbers

_FLOAT = np.finfo(float)
_TOLERANCE = 1e-13  # times the bracket's width; further digits would be rounding error
_MAX_LINEAR_RATIO = 4  # a wider bracket is bisected on a log scale, which needs far fewer steps


def scalar_root(function: Callable[[float], Numbers], top: float) -> float:
    """The root of an increasing function in [0, top], or the nearer end if there is no root."""
    if function(0) >= 0:
        return 0.0
    if function(top) <= 0:
        return top
    return brentq(function, 0, top, xtol=_TOLERANCE * top, maxiter=1000)


def elementwise_root(function: Callable[[Array], Numbers], low: Numbers, high: Numbers) -> Array:
    """The smallest x in [low, high] with `function(x) >= 0`. Below that x it is negative.

    `function` maps a whole array to a whole array, and `low` is at least 0. If no float is large
    enough, the answer is `high`, which may be infinite. The method is Chandrupatla's (1997).
    """
    # The root lies between `a`, the latest point, and `b`. The last point to be dropped is `c`.
    a = np.asarray(low)
    b = np.minimum(high, _FLOAT.max)
    fa, fb = function(a), function(b)
    crosses = (fa < 0) & (fb >= 0)
    nearer_end = np.where(fa >= 0, low, high)
    step: Numbers = 0.5  # the fraction of the way from a to b
    while True:
        bottom = np.maximum(np.minimum(a, b), _FLOAT.tiny)
        top = np.maximum(a, b)
        min_step = (2 * _FLOAT.eps * top + _FLOAT.smallest_subnormal) / abs(b - a)
        active = crosses & (min_step < 0.5)
        if not np.any(active):
            return np.where(crosses, top, nearer_end)

        x = a + np.clip(step, min_step, 1 - min_step) * (b - a)
        x = np.where(top / _MAX_LINEAR_RATIO > bottom, np.sqrt(bottom) * np.sqrt(top), x)
        fx = function(np.where(active, x, low))  # finished elements are evaluated at `low`
        x, fx = np.where(active, x, a), np.where(active, fx, fa)

        same_side = (fx >= 0) == (fa >= 0)
        c, fc = np.where(same_side, a, b), np.where(same_side, fa, fb)
        b, fb = np.where(same_side, b, a), np.where(same_side, fb, fa)
        a, fa = x, fx

        # Interpolate x as a quadratic in f where that is monotone, and otherwise bisect.
        ξ = (a - b) / (c - b)
        φ = (fa - fb) / (fc - fb)
        is_monotone = (φ**2 < ξ) & ((1 - φ) ** 2 < 1 - ξ)
        towards_b = fa / (fb - fa) * (fc / (fb - fc))
        towards_c = (c - a) / (b - a) * (fa / (fc - fa)) * (fb / (fc - fb))
        step = np.where(is_monotone, towards_b + towards_c, 0.5)
