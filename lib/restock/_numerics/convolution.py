"""Sums of n waits, each exponential with rate 1 and each shorter than c.

A `tail` is P(all n waits < c, their sum > z). Its density in z is e^(−z) cⁿ⁻¹ Bₙ(z/c), where Bₙ
is the cardinal B-spline. For few waits it is integrated exactly, and for many by a Fourier
series after exponential tilting. Every function takes flat arrays of n ≥ 1 and z.
"""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy import special
from scipy.interpolate import BSpline

from restock._numerics.arrays import Array, Indices, Numbers
from restock._numerics.rounding import TINY
from restock._numerics.special import cut_exponential

Complex = NDArray[np.complex128]

# A sum of n waits keeps within NORMAL_REACH·√n + LONG_WAIT standard deviations of one wait.
NORMAL_REACH = 8.5  # a normal law has 1e-17 beyond
LONG_WAIT = 30  # for the exponential tail of a short sum, which is heavier

_FEW = 24  # waits: the kinks of their sum, at multiples of c, are too sharp for a Fourier series
_TINY_C = 1e-3  # a Fourier series is wrong by about 1e-16/c, so below this all sums are exact
_FEW_IF_TINY = 120  # which is enough, as cⁿ underflows by n = 110

_ALTERNATING_FROM = 3  # from this c on, inclusion-exclusion loses at most one digit
_LAST_EXPONENT = 55  # e^(−55) is nothing, even times the largest binomial coefficient
_EXP_TERMS = 30  # of the series of e^x: the next is under 1e-18 for x < 3

# For a period of one reach. The last harmonic is then below 1e-14, even for uncut waits.
_HARMONICS = 18  # enough if the sum is nearly normal
_MORE_HARMONICS = 600  # over n: a short sum's harmonics fall only like a power
_NEGLIGIBLE = 1e-18  # a harmonic that adds nothing to 1
_TILTING_STEPS = 4  # of Newton's method: the tilt need only bring the peak near z
_LEAST_SHARE = 1e-20  # keeps the tilt finite at the ends of the support


def is_few(c: float, n: Indices) -> NDArray[np.bool_]:
    """Where to use the `exact_` functions. The `fourier_` ones serve the rest."""
    return n <= (_FEW if c > _TINY_C else _FEW_IF_TINY)


def exact_tail(c: float, n: Indices, z: Array) -> Array:
    if c < _ALTERNATING_FROM:
        return _spline_tail(c, n, z)
    # Inclusion-exclusion over the k waits that exceed c.
    last_k = min(n.max(), int(_LAST_EXPONENT / c))
    k = np.arange(last_k + 1)[:, None]
    beyond = special.gammaincc(n, np.maximum(z - k * c, 0))
    return (special.binom(n, k) * (-np.exp(-c)) ** k * beyond).sum(axis=0)


def exact_density(c: float, n: Indices, z: Array) -> Array:
    spline = np.zeros(z.shape)
    for order in np.unique(n):
        inside = (n == order) & (z >= 0) & (z < order * c)
        B = BSpline.basis_element(np.arange(order + 1))
        spline[inside] = B(z[inside] / c)
    return spline * np.exp((n - 1) * np.log(c) - np.maximum(z, 0))


def _spline_tail(c: float, n: Indices, z: Array) -> Array:
    """Integrate the density's power series down from z = nc, where the tail is smallest."""
    orders, row = np.unique(n, return_inverse=True)
    size = _FEW * math.ceil(n.max() / _FEW)  # rounded up, so that few tables are cached

    # [row, j] is the series in x of ∫ Bₙ(j + x) e^(cx) dx, over x.
    powers = np.arange(size + _EXP_TERMS)
    shift = powers - np.arange(size)[:, None]
    times_exp = c ** np.maximum(shift, 0) * special.rgamma(shift + 1.0)
    series = _spline_pieces(size)[orders] @ times_exp / (powers + 1)

    pieces_left = orders[:, None] - np.arange(size)
    scale = c ** orders[:, None] * np.exp(-c * pieces_left)
    whole_pieces = np.cumsum(scale * series.sum(axis=2), axis=1)
    before = np.pad(whole_pieces, ((0, 0), (1, 0)))

    depth = np.clip(n * c - z, 0, n * c) / c
    piece = np.minimum(depth.astype(int), n - 1)
    x = depth - piece
    part = np.polynomial.polynomial.polyval(x, series[row, piece].T, tensor=False)
    return before[row, piece] + scale[row, piece] * x * part


@cache
def _spline_pieces(size: int) -> Array:
    """[n, j, i] is the coefficient of xⁱ in Bₙ(j + x), for n ≤ size."""
    pieces = np.zeros((size + 1, size, size))
    pieces[1, 0, 0] = 1
    j = np.arange(1, size)
    for n in range(1, size):
        # Bₙ₊₁′(x) = Bₙ(x) − Bₙ(x − 1), and de Boor's recursion gives the values at the knots.
        pieces[n + 1, :, 1:] = np.diff(pieces[n, :, :-1], axis=0, prepend=0) / j
        pieces[n + 1, 1:, 0] = (j * pieces[n, 1:, 0] + (n + 1 - j) * pieces[n, :-1, 0]) / n
    return pieces


def fourier_tail(c: float, tilt: float, n: Indices, z: Array) -> tuple[Array, Array]:
    """The tail as `value · e^(−tilt·at) · M(tilt)ⁿ`; gives (value, at).

    M(tilt) = ∫₀ᶜ e^((tilt − 1)v) dv. Tilting moves the bulk of the sum to where the tail is wanted.
    There its density is so smooth that a short Fourier series gives it to rounding error.
    """
    orders, row = np.unique(n, return_inverse=True)
    rate = (1 - tilt) * c
    mean, std = cut_exponential(rate)
    reach = _reach(orders, std)
    top = c * np.minimum(orders * mean + reach, orders)
    bottom = c * np.maximum(orders * mean - reach, 0)
    period = top - bottom

    omega = _frequencies(orders, period, reaches=2)
    terms = _harmonics(rate, orders, omega * c, top / c)
    significant = (abs(terms) > _NEGLIGIBLE).any(axis=1)
    count = np.flatnonzero(significant)[-1] + 1
    terms = terms[:count] * (2 / (tilt - omega[:count]))  # integrated against e^(−tilt·sum)

    depth = np.clip(top[row] - z, 0, period[row])
    turn = np.exp(-2j * np.pi * depth / period[row])
    waves = np.zeros_like(turn)
    for term in terms[::-1]:  # Horner's rule; polyval would need all of terms[:, row] at once
        waves += term[row]
        waves *= turn

    constant_part = depth * special.exprel(-tilt * depth)
    waves_at_top = np.exp(-tilt * depth) * terms.sum(axis=0).real[row]
    value = (constant_part + waves.real - waves_at_top) / period[row]
    return value, top[row] - depth


def fourier_density(c: float, n: Indices, z: Array) -> Array:
    """Each sum is tilted to peak at its own z, so tiny values keep their digits."""
    # The spline is symmetric, so measure from the nearer end of its support.
    near = np.minimum(z, n * c - z) / c
    share = np.maximum(near / n, _LEAST_SHARE)
    rate = 1 / share - 1 / (1 - share)
    for _ in range(_TILTING_STEPS):  # towards the rate at which the mean wait is that share of c
        mean, std = cut_exponential(rate)
        rate = rate + (mean - share) / std**2

    period = _reach(n, std)
    omega = _frequencies(n, period, reaches=1)
    waves = _harmonics(rate, n, omega, np.multiply(n, share)).real.sum(axis=0)
    peak = (1 + 2 * waves) / (period * c)
    log_untilt = n * (np.log(c * special.exprel(-rate)) + rate * share) - z
    return peak * np.exp(np.where(near > 0, log_untilt, -np.inf))


def _reach(n: Indices, std: Numbers) -> Array:
    return std * (NORMAL_REACH * np.sqrt(n) + LONG_WAIT)


def _frequencies(n: Indices, period: Array, reaches: int) -> Complex:
    """In rows, 2πik/period for each harmonic k that matters, if the period spans `reaches`."""
    count = reaches * (_HARMONICS + math.ceil(_MORE_HARMONICS / n.min()))
    return 2j * np.pi * np.arange(1, count + 1)[:, None] / period


def _harmonics(rate: Numbers, n: Indices, omega: Complex, at: Numbers) -> Complex:
    """E e^(omega·(at − sum)), for a sum of n values in (0, 1) with density ∝ e^(−rate·x)."""
    transform = -np.expm1(-rate - omega) / (rate + omega) / special.exprel(-rate)
    return np.exp(n * np.log(transform + TINY) + omega * at)  # the transform may have a zero
