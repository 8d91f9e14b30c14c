"""Root finding in a bracket: Brent's method for one root, and Chandrupatla's for a whole array.

SciPy's solver for arrays is too recent for many students' installations.
"""

from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq

from restock._numerics.arrays import Array, Numbers

_FLOAT = np.finfo(float)
_TOLERANCE = 1e-13  # of the bracket: a function's own rounding would decide further digits
_WIDE = 4  # ends further apart are bisected in the logarithm, or it could take a thousand steps


def scalar_root(rising: Callable[[float], Numbers], top: float) -> float:
    """Where a continuous function rises through 0 between 0 and `top`, or else the nearer end."""
    if rising(0) >= 0:
        return 0.0
    if rising(top) <= 0:
        return top
    return brentq(rising, 0, top, xtol=_TOLERANCE * top, maxiter=1000)


def elementwise_root(function: Callable[[Array], Numbers], low: Numbers, high: Numbers) -> Array:
    """The least x in [low, high] where `function`, negative up to there, is at least 0.

    `function` maps a whole array to a whole array, and `low` is at least 0. If no float is large
    enough, the answer is `high`, which may be infinite. The method is Chandrupatla's (1997).
    """
    # The root lies between a, the latest point, and b. The point that a replaced is c.
    a = np.asarray(low)
    b = np.minimum(high, _FLOAT.max)
    fa, fb = function(a), function(b)
    crosses = (fa < 0) & (fb >= 0)
    nearer_end = np.where(fa >= 0, low, high)
    step: Numbers = 0.5  # the share of the way from a to b
    while True:
        bottom = np.maximum(np.minimum(a, b), _FLOAT.tiny)
        top = np.maximum(a, b)
        least_step = (2 * _FLOAT.eps * top + _FLOAT.smallest_subnormal) / abs(b - a)
        sought = crosses & (least_step < 0.5)
        if not np.any(sought):
            return np.where(crosses, top, nearer_end)

        x = a + np.clip(step, least_step, 1 - least_step) * (b - a)
        x = np.where(top / _WIDE > bottom, np.sqrt(bottom) * np.sqrt(top), x)
        fx = function(np.where(sought, x, low))  # finished elements rest at `low`
        x, fx = np.where(sought, x, a), np.where(sought, fx, fa)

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
