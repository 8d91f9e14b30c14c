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
from restock._numerics.special import truncated_exponential

Complex = NDArray[np.complex128]

# A sum of n waits is within (NORMAL_STDS·√n + EXTRA_STDS)·σ of its mean, where σ is the standard
# deviation of one wait.
NORMAL_STDS = 8.5  # a normal distribution has probability 1e-17 beyond this
EXTRA_STDS = 30  # for the exponential tail of a short sum, which is heavier

_MAX_EXACT = 24  # up to this many waits, the sum's density is too rough for a Fourier series
_TINY_C = 1e-3  # a Fourier series has an error of about 1e-16/c, so it is not used below this
_MAX_EXACT_FOR_TINY_C = 120  # enough, because cⁿ underflows by n = 110

_ALTERNATING_FROM = 3  # from this c on, inclusion-exclusion loses at most one digit
_MAX_EXPONENT = 55  # e^(−55) times the largest binomial coefficient is still negligible
_EXP_TERMS = 30  # in the series of e^x; the next term is below 1e-18 for x < 3

# The number of harmonics for a period of one half-width. The last harmonic is then below 1e-14,
# even if c is infinite.
_HARMONICS = 18  # enough if the sum is nearly normal
_MORE_HARMONICS = 600  # divided by n, because the harmonics of a short sum decay slowly
_NEGLIGIBLE = 1e-18  # a smaller harmonic is lost in rounding
_TILTING_STEPS = 4  # Newton steps; the tilt only needs to bring the peak near z
_MIN_FRACTION = 1e-20  # keeps the tilt finite at the ends of the support


def use_exact(c: float, n: Indices) -> NDArray[np.bool_]:
    """True where the `exact_` functions apply, and false where the `fourier_` functions do."""
    return n <= (_MAX_EXACT if c > _TINY_C else _MAX_EXACT_FOR_TINY_C)


def exact_tail(c: float, n: Indices, z: Array) -> Array:
    if c < _ALTERNATING_FROM:
        return _spline_tail(c, n, z)
    # Inclusion-exclusion over the k waits that exceed c.
    last_k = min(int(n.max()), int(_MAX_EXPONENT / c))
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
    size = _MAX_EXACT * math.ceil(n.max() / _MAX_EXACT)  # rounded up, so that few tables are cached

    # [row, j] is the power series of ∫ Bₙ(j + x) e^(cx) dx, divided by x.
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
    """Return (value, at), where the tail is `value · e^(−tilt·at) · M(tilt)ⁿ`.

    M(tilt) = ∫₀ᶜ e^((tilt − 1)v) dv. Tilting moves the bulk of the sum to where the tail is wanted.
    There its density is so smooth that a short Fourier series gives it to rounding error.
    """
    orders, row = np.unique(n, return_inverse=True)
    rate = (1 - tilt) * c
    mean, std = truncated_exponential(rate)
    half_width = _half_width(orders, std)
    top = c * np.minimum(orders * mean + half_width, orders)
    bottom = c * np.maximum(orders * mean - half_width, 0)
    period = top - bottom

    omega = _frequencies(orders, period, half_widths=2)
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
    """Each sum is tilted so that its density peaks at z. This keeps tiny values accurate."""
    # The spline is symmetric, so measure from the nearer end of its support.
    near = np.minimum(z, n * c - z) / c
    fraction = np.maximum(near / n, _MIN_FRACTION)
    rate = 1 / fraction - 1 / (1 - fraction)
    for _ in range(_TILTING_STEPS):  # towards the rate at which the mean wait is that fraction of c
        mean, std = truncated_exponential(rate)
        rate = rate + (mean - fraction) / std**2

    period = _half_width(n, std)
    omega = _frequencies(n, period, half_widths=1)
    waves = _harmonics(rate, n, omega, np.multiply(n, fraction)).real.sum(axis=0)
    peak = (1 + 2 * waves) / (period * c)
    log_untilt = n * (np.log(c * special.exprel(-rate)) + rate * fraction) - z
    return peak * np.exp(np.where(near > 0, log_untilt, -np.inf))


def _half_width(n: Indices, std: Numbers) -> Array:
    return std * (NORMAL_STDS * np.sqrt(n) + EXTRA_STDS)


def _frequencies(n: Indices, period: Array, half_widths: int) -> Complex:
    """2πik/period for each significant harmonic k, in rows. The period spans `half_widths`."""
    count = half_widths * (_HARMONICS + math.ceil(_MORE_HARMONICS / n.min()))
    return 2j * np.pi * np.arange(1, count + 1)[:, None] / period


def _harmonics(rate: Numbers, n: Indices, omega: Complex, at: Numbers) -> Complex:
    """E e^(omega·(at − sum)), for a sum of n values in (0, 1) with density ∝ e^(−rate·x)."""
    transform = -np.expm1(-rate - omega) / (rate + omega) / special.exprel(-rate)
    return np.exp(n * np.log(transform + TINY) + omega * at)  # the transform may have a zero
