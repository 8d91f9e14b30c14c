"""Root finding. SciPy's solver for whole arrays is too recent for many students' installations."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq

from restock._numerics.arrays import Array, Numbers

_FLOAT = np.finfo(float)
_TOLERANCE = 1e-13  # of the bracket: a function's own rounding would decide further digits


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
    a, b = np.asarray(low), np.minimum(high, _FLOAT.max)
    fa, fb = function(a), function(b)
    crosses, otherwise = (fa < 0) & (fb >= 0), np.where(fa >= 0, low, high)
    step: Numbers = 0.5
    while True:
        bottom, top = np.maximum(np.minimum(a, b), _FLOAT.tiny), np.maximum(a, b)
        least = (2 * _FLOAT.eps * top + _FLOAT.smallest_subnormal) / abs(b - a)
        if not np.any(sought := crosses & (least < 0.5)):
            return np.where(crosses, top, otherwise)
        x = a + np.clip(step, least, 1 - least) * (b - a)
        # Find the order of magnitude first: halving a wide bracket could take a thousand steps.
        x = np.where(top / 4 > bottom, np.sqrt(bottom) * np.sqrt(top), x)
        fx = function(np.where(sought, x, low))  # finished elements rest at `low`
        x, fx = np.where(sought, x, a), np.where(sought, fx, fa)
        same = (fx >= 0) == (fa >= 0)
        c, fc = np.where(same, a, b), np.where(same, fa, fb)
        a, fa, b, fb = x, fx, np.where(same, b, a), np.where(same, fb, fa)
        # Interpolate x as a quadratic in f where that is monotone, and otherwise bisect.
        ξ, φ = (a - b) / (c - b), (fa - fb) / (fc - fb)
        towards_c = (c - a) / (b - a) * (fa / (fc - fa)) * (fb / (fc - fb))
        quadratic = fa / (fb - fa) * (fc / (fb - fc)) + towards_c
        step = np.where((φ**2 < ξ) & ((1 - φ) ** 2 < 1 - ξ), quadratic, 0.5)
