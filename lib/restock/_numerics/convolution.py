"""Sums of n waits, each exponential with rate 1 and each shorter than c.

A `tail` is P(all n waits < c, their sum > z). Its density in z is e^(−z) cⁿ⁻¹ Bₙ(z/c), where Bₙ
is the cardinal B-spline. Every function takes flat arrays of n ≥ 1 and z.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy import special
from scipy.interpolate import BSpline

from restock._numerics.arrays import Array, Numbers
from restock._numerics.special import cut_exponential

Counts = NDArray[np.int64]
Complex = NDArray[np.complex128]


def exact_tail(c: float, n: Counts, z: Array) -> Array:
    """For small n, where the kinks at multiples of c are too sharp for a Fourier series."""
    if c < 3:
        return _spline_tail(c, n, z)
    # Inclusion-exclusion over the k waits that exceed c. It cancels little, as e^(−c) is small.
    k = np.arange(min(n.max(), int(55 / c)) + 1)[:, None]
    beyond = special.gammaincc(n, np.maximum(z - k * c, 0))
    return (special.binom(n, k) * (-np.exp(-c)) ** k * beyond).sum(axis=0)


def exact_density(c: float, n: Counts, z: Array) -> Array:
    spline = np.zeros(z.shape)
    for order in np.unique(n):
        inside = (n == order) & (z >= 0) & (z < order * c)
        spline[inside] = BSpline.basis_element(np.arange(order + 1))(z[inside] / c)
    return spline * np.exp((n - 1) * np.log(c) - np.maximum(z, 0))


@cache
def _spline_pieces(size: int) -> Array:
    """[n, j, i] is the coefficient of xⁱ in Bₙ(j + x), for n ≤ size."""
    pieces, j = np.zeros((size + 1, size, size)), np.arange(1, size)
    pieces[1, 0, 0] = 1
    for n in range(1, size):
        pieces[n + 1, :, 1:] = np.diff(pieces[n, :, :-1], axis=0, prepend=0) / j
        pieces[n + 1, 1:, 0] = (j * pieces[n, 1:, 0] + (n + 1 - j) * pieces[n, :-1, 0]) / n
    return pieces


def _spline_tail(c: float, n: Counts, z: Array) -> Array:
    """Integrate the density's power series down from z = nc, where the tail is smallest."""
    size = 24 * -(-int(n.max()) // 24)
    powers = np.arange(size + 30)
    shift = powers - np.arange(size)[:, None]
    times_exp = c ** np.maximum(shift, 0) * special.rgamma(shift + 1.0)
    orders, row = np.unique(n, return_inverse=True)
    series = _spline_pieces(size)[orders] @ times_exp / (powers + 1)
    scale = c ** orders[:, None] * np.exp(-c * (orders[:, None] - np.arange(size)))
    whole = scale * series.sum(axis=2)
    before = np.pad(np.cumsum(whole, axis=1), ((0, 0), (1, 0)))
    depth = np.clip(n * c - z, 0, n * c) / c
    piece = np.minimum(depth.astype(int), n - 1)
    x = depth - piece
    part = np.polynomial.polynomial.polyval(x, series[row, piece].T, tensor=False)
    return before[row, piece] + scale[row, piece] * x * part


def fourier_tail(c: float, tilt: float, n: Counts, z: Array) -> tuple[Array, Array]:
    """For n > 24: the tail as `value · e^(−tilt·at) · M(tilt)ⁿ`; gives (value, at).

    M(tilt) = ∫₀ᶜ e^((tilt − 1)v) dv. Tilting moves the bulk of the sum to where the tail is wanted.
    There its density is so smooth that a short Fourier series gives it to rounding error.
    """
    rate = (1 - tilt) * c
    mean, spread = cut_exponential(rate)
    orders, row = np.unique(n, return_inverse=True)
    reach = spread * (8.5 * np.sqrt(orders) + 30)
    top = c * np.minimum(orders * mean + reach, orders)
    period = top - c * np.maximum(orders * mean - reach, 0)
    omega = 2j * np.pi * np.arange(1, 37 + 1200 // orders[0])[:, None] / period
    terms = _harmonics(rate, orders, omega * c, top / c)
    terms = terms[: np.flatnonzero((abs(terms) > 1e-18).any(axis=1))[-1] + 1]
    terms *= 2 / (tilt - omega[: len(terms)])

    depth = np.clip(top[row] - z, 0, period[row])
    turn = np.exp(-2j * np.pi * depth / period[row])
    waves = np.zeros_like(turn)
    for term in terms[::-1]:  # Horner's rule; polyval would need all of terms[:, row] at once
        waves += term[row]
        waves *= turn
    at_top = np.exp(-tilt * depth) * terms.sum(axis=0).real[row]
    value = depth * special.exprel(-tilt * depth) + waves.real - at_top
    return value / period[row], top[row] - depth


def fourier_density(c: float, n: Counts, z: Array) -> Array:
    """For n > 24. Each sum is tilted to peak at its own z, so tiny values keep their digits."""
    # The spline is symmetric, so measure from the nearer end of its support.
    near = np.minimum(z, n * c - z) / c
    share = np.maximum(near / n, 1e-20)
    rate = 1 / share - 1 / (1 - share)
    for _ in range(4):  # Newton's method, for the rate at which the mean wait is that share of c
        mean, spread = cut_exponential(rate)
        rate = rate + (mean - share) / spread**2
    period = spread * (8.5 * np.sqrt(n) + 30)
    omega = 2j * np.pi * np.arange(1, 19 + 600 // n.min())[:, None] / period
    waves = _harmonics(rate, n, omega, np.multiply(n, share)).real.sum(axis=0)
    peak = (1 + 2 * waves) / (period * c)
    untilt = n * (np.log(c * special.exprel(-rate)) + rate * share) - z
    return peak * np.exp(np.where(near > 0, untilt, -np.inf))


def _harmonics(rate: Numbers, n: Counts, omega: Complex, at: Numbers) -> Complex:
    """E e^(omega·(at − sum)), for a sum of n values in (0, 1) with density ∝ e^(−rate·x)."""
    transform = -np.expm1(-rate - omega) / (rate + omega) / special.exprel(-rate)
    # The tiny term keeps the logarithm finite where the transform has a zero.
    return np.exp(n * np.log(transform + 1e-300) + omega * at)
