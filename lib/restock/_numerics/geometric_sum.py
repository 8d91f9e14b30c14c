"""A sum of a geometric number of terms, each d plus an exponential wait that is shorter than c.

The first wait longer than c ends the sum. With waits of rate 1, that has the chance q = e^(−c).
This compound geometric law is summed over a window of terms, until its exponential (Cramér-
Lundberg) tail takes over. The appendix "How the numbers are computed" says more.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np
from scipy import optimize, special

from restock._numerics import convolution
from restock._numerics.arrays import Array, Indices, Numbers, in_groups, in_parts
from restock._numerics.convolution import LONG_WAIT, NORMAL_REACH
from restock._numerics.rounding import TINY
from restock._numerics.special import cut_exponential, log_one_minus_exp

_UNDERFLOW = 750.0  # e^(−750) is 0 in floats
_LARGEST_C = 60  # beyond, q is lost in 1 − q, and raising c only slows the clock
_NEARLY_NORMAL = 40  # terms, whatever the shape of a wait
_LOWER_REACH = 9  # standard deviations below the mean, where a sum is rarer than a normal one
_COUNTLESS = 1e100  # terms: a cap that keeps a count finite
_KINKED_TERMS = 12  # a sum of more is smooth enough to integrate across its kinks


@dataclass(frozen=True)
class GeometricSum:
    """Its law, for waits of rate λ."""

    λ: Numbers
    d: Numbers
    c: Numbers

    def cdf(self, u: Numbers) -> Array:
        return self._evaluate(_UnitRateSum.cdf, u, if_empty=lambda u: u >= 0)

    def sf(self, u: Numbers) -> Array:
        return self._evaluate(_UnitRateSum.sf, u, if_empty=lambda u: u < 0)

    def pdf_over_λ(self, u: Numbers) -> Array:
        """Free of units, so that it underflows no sooner than a probability."""
        return self._evaluate(_UnitRateSum.pdf, u, if_empty=np.zeros_like)

    def decay(self) -> tuple[Array, Array]:
        """The rate θ and the factor of the exponential tail, for c > 0."""
        scaled = self.λ * self.d, self.λ * self.c
        rate = in_groups(lambda d, c: _unit_rate_sum(d, c).θ, scaled)
        factor = in_groups(lambda d, c: _unit_rate_sum(d, c).exponential_tail(0.0), scaled)
        return self.λ * rate, factor

    def kinks(self, top: Numbers) -> Array:
        """In rows, where the law is not smooth within d + c before each `top`."""
        d, c, top = np.broadcast_arrays(self.d, self.c, np.atleast_1d(top))
        terms, longest_waits = np.tril_indices(_KINKED_TERMS + 1)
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
    """The law for waits of rate 1, and one pair d ≥ 0, c > 0.

    It is summed term by term up to `handover`, and is exponential from there on.
    `cdf`, `sf` and `pdf` give it at λu. They take λ and u apart, since λu may overflow.
    """

    def __init__(self, d: float, c: float) -> None:
        self.d, self.c = d, c
        self.q = np.exp(-c)
        self.log_1_minus_q = float(log_one_minus_exp(c))

        # The tail is that of a capped c on a slower clock, so its q and θ never underflow.
        self.capped_c = min(c, _LARGEST_C)
        self.capped_θ = _decay_rate(d, self.capped_c)
        self.log_slowing = self.capped_c - c
        self.θ = self.capped_θ * np.exp(self.log_slowing)

        # The mean and standard deviation of a wait, as it is and tilted by e^(θ·wait).
        self.wait, self.wait_std = _wait_moments(c, rate=1)
        self.tilted_wait, self.tilted_std = _wait_moments(c, rate=1 - self.θ)
        self.tilted_term = d + self.tilted_wait  # |φ′(−θ)|

        # The humps fade like exp(−2π²n·(std/term)²), which is e^(−39) at n = 2(term/std)².
        humps_merge = _NEARLY_NORMAL + 2 * min(self.tilted_term / self.tilted_std, _COUNTLESS) ** 2
        self.most_terms = _UNDERFLOW / max(-self.log_1_minus_q, 1 / _COUNTLESS) + 1
        self.handover = min(humps_merge * self.tilted_term, self.most_terms * (d + c))

    def cdf(self, λ: Array, u: Array) -> Array:
        values = self._early(self._summed_cdf, λ, u)
        late = λ * u > self.handover
        if late.any():
            handover = np.array([self.handover])
            since = self._clock(λ[late], u[late]) - handover * np.exp(self.log_slowing)
            ended_since = -np.expm1(-self.capped_θ * since)
            values[late] = self._summed_cdf(handover) + self._summed_sf(handover) * ended_since
        return values

    def sf(self, λ: Array, u: Array) -> Array:
        return (u < 0) + self._early(self._summed_sf, λ, u) + self._late_sf(λ, u)

    def pdf(self, λ: Array, u: Array) -> Array:
        return self._early(self._summed_pdf, λ, u) + self.θ * self._late_sf(λ, u)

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
        terms = self.q * (in_time - self._still_running(n, u[point]))  # D⁽ⁿ⁾ q(1 − q)ⁿ
        before_window = -np.expm1(first * self.log_1_minus_q)  # there D⁽ⁿ⁾ = 1
        return before_window + np.bincount(point, terms, u.size)

    def _summed_sf(self, u: Array) -> Array:
        first, stop = self._window(u)
        point, n = _each_term(first, stop)
        terms = self._still_running(n, u[point])
        after_window = np.exp(stop * self.log_1_minus_q)
        return self.q * np.bincount(point, terms, u.size) + after_window

    def _summed_pdf(self, u: Array) -> Array:
        first, stop = self._window(u)
        # One more, since between two clusters of sums the next one's far tail may be all.
        point, n = _each_term(first, stop + 1)
        waits = u[point] - n * self.d
        few = convolution.is_few(self.c, n)
        terms = in_parts(partial(convolution.fourier_density, self.c), n, waits, where=~few)
        terms[few] = convolution.exact_density(self.c, n[few], waits[few])
        return self.q * np.bincount(point, terms, u.size)

    def _still_running(self, n: Indices, u: Array) -> Array:
        """The chance that n waits are all shorter than c, and that their terms add up to over u."""
        waits = u - n * self.d
        few = convolution.is_few(self.c, n)
        many = ~few
        chances = np.zeros(n.shape)
        if few.any():
            chances[few] = convolution.exact_tail(self.c, n[few], waits[few])
        if many.any():
            tilted, at = convolution.fourier_tail(self.c, self.θ, n[many], waits[many])
            chances[many] = tilted * np.exp(-self.θ * (n[many] * self.d + at))  # as φ(−θ) = 1
        return chances

    def _window(self, u: Array) -> tuple[Array, Array]:
        """Fewer than `first` terms are surely over by u; `stop` or more surely are not."""
        d, c, std = self.d, self.c, self.tilted_std
        first = _terms_to_reach(u - LONG_WAIT * std, self.tilted_term, NORMAL_REACH * std)
        first = np.maximum(first, u / (d + c))

        last = _terms_to_reach(u, d + self.wait, -_LOWER_REACH * self.wait_std)
        last = np.minimum(last, self.most_terms)
        if d > 0:
            last = np.minimum(last, u / d)
        stop = np.floor(last) + 1
        return np.clip(np.floor(first), 1, stop), stop

    def _early(self, summed: Callable[[Array], Array], λ: Array, u: Array) -> Array:
        return in_parts(summed, λ * u, where=(u >= 0) & (λ * u <= self.handover))

    def _late_sf(self, λ: Array, u: Array) -> Array:
        return np.where(λ * u > self.handover, self.exponential_tail(self._clock(λ, u)), 0)

    def _clock(self, λ: Array, u: Array) -> Array:
        """λu on the slower clock."""
        return np.exp(np.log(λ) + np.log(u) + self.log_slowing)


_unit_rate_sum = lru_cache(maxsize=4096)(_UnitRateSum)  # a search asks for the same pairs again


def _decay_rate(d: float, c: float) -> float:
    """The θ > 0 that solves φ(−θ) = 1, where φ(−θ) = e^(θd) ∫₀ᶜ e^((θ − 1)v) dv."""
    mean_term = d + c * cut_exponential(c)[0]
    bound = -log_one_minus_exp(c) / mean_term  # Jensen's, from above

    def log_φ(share_of_bound: float) -> float:
        θ = share_of_bound * bound
        if c > 2:  # then θ < 1, and this form keeps the digits of a small q
            return θ * d + np.log1p(-np.exp(-c) * np.exp(θ * c)) - np.log1p(-θ)
        x = (θ - 1) * c
        log_exprel = max(x, 0) + np.log(special.exprel(-abs(x)))  # exprel(x) itself may overflow
        return θ * d + np.log(c) + log_exprel

    # The bracket passes 1 because a nearly constant term attains the bound, but for rounding.
    return bound * optimize.brentq(log_φ, 0.01, 1.5, xtol=1e-16, rtol=1e-15)


def _wait_moments(c: float, rate: float) -> tuple[float, float]:
    mean, std = cut_exponential(rate * c)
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
