"""Elementary functions, written so that they neither lose digits by cancellation nor overflow.

They use expm1, log1p or the incomplete gamma function. Lambert's W is found by Newton's method,
applied to the logarithm of its equation.
"""

import numpy as np
from scipy import special

from restock._numerics.arrays import Array, Numbers

_STIRLING_FROM = 100  # three terms of Stirling's series then give full precision
_MIN_RATE = 1e-30  # effectively 0, but its cube does not underflow
_NEWTON_STEPS = 5  # enough for full precision in `shifted_lambert_w`


def poisson_pmf(n: Array, mean: Array) -> Array:
    """e^(−mean) meanⁿ/n! for n ≥ 0, and 0 for a negative mean.

    The direct formula has an error of n·log(n) units in the last place. So for large n, Stirling's
    series replaces n! (Loader's saddle-point form).
    """
    z = np.maximum(mean, 0)
    plain = special.xlogy(n, z) - z - special.gammaln(n + 1)

    large = np.maximum(n, _STIRLING_FROM)
    stirling = 1 / (12 * large) - 1 / (360 * large**3) + 1 / (1260 * large**5)
    centred = special.xlog1py(large, (z - large) / large) - (z - large)
    saddle_point = centred - stirling - np.log(2 * np.pi * large) / 2

    log_pmf = np.where(n < _STIRLING_FROM, plain, saddle_point)
    return np.where(mean >= 0, np.exp(log_pmf), 0.0)


def exp_remainder(a: Numbers) -> Array:
    """e^(−a) − 1 + a, for a ≥ 0."""
    return -a * np.expm1(-a) - special.gammainc(2, a)


def one_minus_exp(a: Numbers) -> Numbers:
    """1 − e^(−a)."""
    return -np.expm1(-a)


def log_one_minus_exp(a: Numbers) -> Array:
    """log(1 − e^(−a)), for a ≥ 0."""
    return np.where(a < 1, np.log(-np.expm1(-a)), np.log1p(-np.exp(-a)))


def times_exp(factor: Numbers, a: Numbers) -> Numbers:
    """factor·e^a, which may fit in a float even if e^a overflows."""
    return np.exp(a + np.log(factor))


def positive_root(a: Numbers, b: Numbers, c: Numbers) -> Numbers:
    """The x ≥ 0 with ax² + bx = c."""
    return 2 * c / (b + np.sqrt(b * b + 4 * a * c))


def truncated_exponential(rate: Numbers) -> tuple[Array, Array]:
    """Mean and standard deviation of the density proportional to e^(−rate·x) on (0, 1)."""
    r = np.maximum(np.abs(rate), _MIN_RATE)
    mass = -np.expm1(-r)
    mean = special.gammainc(2, r) / (r * mass)
    square = 2 * special.gammainc(3, r) / (r * r * mass)
    return np.where(rate < 0, 1 - mean, mean), np.sqrt(square - mean**2)


def shifted_lambert_w(b: Numbers, ratio: Numbers) -> Numbers:
    """b + 2 + W₋₁(−2(1 + ratio)e^(−2 − b)), for b/2 ≤ ratio ≤ e^b − 1.

    The argument of W₋₁ underflows for large b, and the sum loses digits for small b. Instead, solve
    a + log(1 + (b − a)/2) = log(1 + ratio) for the result a. The left side is concave, with a slope
    from 1/2 to 1, so Newton's method always converges.
    """
    right = np.minimum(np.log1p(ratio), b)
    a = right - np.log1p((b - right) / 2)
    for _ in range(_NEWTON_STEPS):
        rest = b - a
        a = a + (right - a - np.log1p(rest / 2)) * (2 + rest) / (1 + rest)
    return a
