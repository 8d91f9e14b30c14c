"""A sum of a geometric number of terms. Each term is d plus an exponential wait shorter than c.

The first wait longer than c ends the sum. For waits of rate 1, its probability is q = e^(−c).
This compound geometric distribution is computed from a window of terms of its series. At long
times, its exponential (Cramér-Lundberg) tail is used instead. The appendix "How the numbers are
computed" gives the details.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np
from scipy import optimize, special

from restock._numerics import convolution
from restock._numerics.arrays import Array, Indices, Numbers, in_chunks, in_groups
from restock._numerics.convolution import EXTRA_STDS, NORMAL_STDS
from restock._numerics.rounding import TINY
from restock._numerics.special import log_one_minus_exp, truncated_exponential

_UNDERFLOW = 750.0  # e^(−750) is 0 in floats
_MAX_C = 60  # above this, 1 − q rounds to 1, and a larger c only rescales time
_NORMAL_TERMS = 40  # a sum of this many waits is almost normal, for any c
_LOWER_STDS = 9  # standard deviations below the mean; this tail is lighter than a normal tail
_MAX_COUNT = 1e100  # keeps a number of terms finite
_NONSMOOTH_TERMS = 12  # a sum of more terms is smooth enough to integrate across its kinks


@dataclass(frozen=True)
class GeometricSum:
    """The distribution of the sum, for waits of rate λ."""

    λ: Numbers
    d: Numbers
    c: Numbers

    def cdf(self, u: Numbers) -> Array:
        return self._evaluate(_UnitRateSum.cdf, u, if_empty=lambda u: u >= 0)

    def sf(self, u: Numbers) -> Array:
        return self._evaluate(_UnitRateSum.sf, u, if_empty=lambda u: u < 0)

    def pdf_over_λ(self, u: Numbers) -> Array:
        """The density divided by λ. Unlike the density, it does not depend on the time unit."""
        return self._evaluate(_UnitRateSum.pdf, u, if_empty=np.zeros_like)

    def decay(self) -> tuple[Array, Array]:
        """The rate θ and the factor of the exponential tail, for c > 0."""
        scaled = self.λ * self.d, self.λ * self.c
        rate = in_groups(lambda d, c: _unit_rate_sum(d, c).θ, scaled)
        factor = in_groups(lambda d, c: _unit_rate_sum(d, c).exponential_tail(0.0), scaled)
        return self.λ * rate, factor

    def kinks(self, top: Numbers) -> Array:
        """The points within d + c before each `top` where the cdf is not smooth, in rows."""
        d, c, top = np.broadcast_arrays(self.d, self.c, np.atleast_1d(top))
        terms, longest_waits = np.tril_indices(_NONSMOOTH_TERMS + 1)
        corners = np.outer(terms, d) + np.outer(longest_waits, c)

        # When c is small, each later cluster of sums is a narrow step in the cdf.
        terms_near_top = np.floor(top / (d + c)) + np.arange(-1, 3)[:, None]
        steps = [terms_near_top * (d + wait) for wait in (0, c / 2, c)]
        return np.vstack([corners, *steps])

    def _evaluate(
        self, method: Callable[..., Array], u: Numbers, if_empty: Callable[..., Array]
    ) -> Array:
        def for_one_pair(d: float, c: float, λ: Array, u: Array) -> Array:
            return method(_unit_rate_sum(d, c), λ, u) if c > TINY else if_empty(u)

        return in_groups(for_one_pair, (self.λ * self.d, self.λ * self.c), self.λ, u)


class _UnitRateSum:
    """The distribution for waits of rate 1, and one pair d ≥ 0, c > 0.

    It is summed term by term up to `tail_start`, and is exponential from there on.
    `cdf`, `sf` and `pdf` are evaluated at λu. They take λ and u separately, as λu may overflow.
    """

    def __init__(self, d: float, c: float) -> None:
        self.d, self.c = d, c
        self.q = np.exp(-c)
        self.log_1_minus_q = float(log_one_minus_exp(c))

        # Compute the tail for a capped c and rescale time, so that q and θ never underflow.
        self.capped_c = min(c, _MAX_C)
        self.capped_θ = _decay_rate(d, self.capped_c)
        self.log_time_scale = self.capped_c - c
        self.θ = self.capped_θ * np.exp(self.log_time_scale)

        # The mean and standard deviation of a wait, before and after tilting by e^(θ·wait).
        self.wait, self.wait_std = _wait_moments(c, rate=1)
        self.tilted_wait, self.tilted_std = _wait_moments(c, rate=1 - self.θ)
        self.tilted_term = d + self.tilted_wait  # |φ′(−θ)|

        # The density's peaks fade like exp(−2π²n·(std/term)²), or e^(−39) at n = 2(term/std)².
        peaks_merge = _NORMAL_TERMS + 2 * min(self.tilted_term / self.tilted_std, _MAX_COUNT) ** 2
        self.max_terms = _UNDERFLOW / max(-self.log_1_minus_q, 1 / _MAX_COUNT) + 1
        self.tail_start = min(peaks_merge * self.tilted_term, self.max_terms * (d + c))

    def cdf(self, λ: Array, u: Array) -> Array:
        values = self._before_tail(self._summed_cdf, λ, u)
        late = λ * u > self.tail_start
        if late.any():
            tail_start = np.array([self.tail_start])
            since = self._scaled_time(λ[late], u[late]) - tail_start * np.exp(self.log_time_scale)
            ended_since = -np.expm1(-self.capped_θ * since)
            values[late] = self._summed_cdf(tail_start) + self._summed_sf(tail_start) * ended_since
        return values

    def sf(self, λ: Array, u: Array) -> Array:
        return (u < 0) + self._before_tail(self._summed_sf, λ, u) + self._tail_sf(λ, u)

    def pdf(self, λ: Array, u: Array) -> Array:
        return self._before_tail(self._summed_pdf, λ, u) + self.θ * self._tail_sf(λ, u)

    def exponential_tail(self, u: Numbers) -> Array:
        """Result 3E."""
        q = np.exp(-self.capped_c)
        θ, abs_dφ = self.capped_θ, self.tilted_term
        return q / (θ * abs_dφ) * np.exp(-θ * u)

    def _summed_cdf(self, u: Array) -> Array:
        """Results 3C and 4C."""
        first, stop = self._window(u)
        point, n = _each_term(first, stop)
        in_time = np.exp(n * self.log_1_minus_q)  # (1 − q)ⁿ
        terms = self.q * (in_time - self._joint_tail(n, u[point]))  # D⁽ⁿ⁾ q(1 − q)ⁿ
        before_window = -np.expm1(first * self.log_1_minus_q)  # there D⁽ⁿ⁾ = 1
        return before_window + np.bincount(point, terms, u.size)

    def _summed_sf(self, u: Array) -> Array:
        first, stop = self._window(u)
        point, n = _each_term(first, stop)
        terms = self._joint_tail(n, u[point])
        after_window = np.exp(stop * self.log_1_minus_q)
        return self.q * np.bincount(point, terms, u.size) + after_window

    def _summed_pdf(self, u: Array) -> Array:
        first, stop = self._window(u)
        # Add one term: between two clusters of sums, the density may come only from the next one.
        point, n = _each_term(first, stop + 1)
        waits = u[point] - n * self.d
        exact = convolution.use_exact(self.c, n)
        terms = in_chunks(partial(convolution.fourier_density, self.c), n, waits, where=~exact)
        terms[exact] = convolution.exact_density(self.c, n[exact], waits[exact])
        return self.q * np.bincount(point, terms, u.size)

    def _joint_tail(self, n: Indices, u: Array) -> Array:
        """The probability that n waits are all shorter than c and their terms add up to over u."""
        waits = u - n * self.d
        exact = convolution.use_exact(self.c, n)
        fourier = ~exact
        probabilities = np.zeros(n.shape)
        if exact.any():
            probabilities[exact] = convolution.exact_tail(self.c, n[exact], waits[exact])
        if fourier.any():
            tilted, at = convolution.fourier_tail(self.c, self.θ, n[fourier], waits[fourier])
            untilt = np.exp(-self.θ * (n[fourier] * self.d + at))  # because φ(−θ) = 1
            probabilities[fourier] = tilted * untilt
        return probabilities

    def _window(self, u: Array) -> tuple[Array, Array]:
        """To full precision, n terms sum to below u if n < `first`, and above u if n ≥ `stop`."""
        d, c, std = self.d, self.c, self.tilted_std
        first = _terms_to_reach(u - EXTRA_STDS * std, self.tilted_term, NORMAL_STDS * std)
        first = np.maximum(first, u / (d + c))

        last = _terms_to_reach(u, d + self.wait, -_LOWER_STDS * self.wait_std)
        last = np.minimum(last, self.max_terms)
        if d > 0:
            last = np.minimum(last, u / d)
        stop = np.floor(last) + 1
        return np.clip(np.floor(first), 1, stop), stop

    def _before_tail(self, summed: Callable[[Array], Array], λ: Array, u: Array) -> Array:
        return in_chunks(summed, λ * u, where=(u >= 0) & (λ * u <= self.tail_start))

    def _tail_sf(self, λ: Array, u: Array) -> Array:
        return np.where(λ * u > self.tail_start, self.exponential_tail(self._scaled_time(λ, u)), 0)

    def _scaled_time(self, λ: Array, u: Array) -> Array:
        """λu, rescaled to match the capped c."""
        return np.exp(np.log(λ) + np.log(u) + self.log_time_scale)


_unit_rate_sum = lru_cache(maxsize=4096)(_UnitRateSum)  # a search repeats the same d and c


def _decay_rate(d: float, c: float) -> float:
    """The θ > 0 that solves φ(−θ) = 1, where φ(−θ) = e^(θd) ∫₀ᶜ e^((θ − 1)v) dv."""
    mean_term = d + c * truncated_exponential(c)[0]
    bound = -log_one_minus_exp(c) / mean_term  # an upper bound, by Jensen's inequality

    def log_φ(fraction_of_bound: float) -> float:
        θ = fraction_of_bound * bound
        if c > 2:  # then θ < 1, and this form is accurate for a small q
            return θ * d + np.log1p(-np.exp(-c) * np.exp(θ * c)) - np.log1p(-θ)
        x = (θ - 1) * c
        log_exprel = max(x, 0) + np.log(special.exprel(-abs(x)))  # exprel(x) itself may overflow
        return θ * d + np.log(c) + log_exprel

    # Search beyond 1: if a term is almost constant, rounding may put the root above the bound.
    return bound * optimize.brentq(log_φ, 0.01, 1.5, xtol=1e-16, rtol=1e-15)


def _wait_moments(c: float, rate: float) -> tuple[float, float]:
    mean, std = truncated_exponential(rate * c)
    return c * float(mean), c * float(std)


def _terms_to_reach(u: Array, term: float, spread: float) -> Array:
    """The n with n·term + √n·spread = u."""
    half = spread / term / 2
    return (np.sqrt(half**2 + np.maximum(u, 0) / term) - half) ** 2


def _each_term(first: Array, stop: Array) -> tuple[Indices, Indices]:
    """Flat lists of each point's index, and of each n in its window."""
    sizes = stop - first
    point, offset = np.nonzero(np.arange(sizes.max()) < sizes[:, None])
    return point, first[point].astype(np.int64) + offset
