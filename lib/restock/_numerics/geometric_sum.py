"""A sum of a geometric number of terms, each d plus an exponential wait that is shorter than c.

The first wait longer than c ends the sum. The method is described in the book's appendix,
"How the numbers are computed".
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Literal, TypeAlias

import numpy as np
from scipy import optimize, special

from restock._numerics import convolution
from restock._numerics.arrays import Array, Numbers, in_groups, in_parts
from restock._numerics.special import cut_exponential, log_one_minus_exp

Kind: TypeAlias = Literal["cdf", "sf", "pdf"]
Term: TypeAlias = Callable[[Array, float, Array], Array]
Tail: TypeAlias = Callable[[float, float, float, Array], Array]
_UNDERFLOW = 750.0


@dataclass(frozen=True)
class GeometricSum:
    """Its law, for waits of rate λ.

    The cdf adds up `term(n, q, the cdf of n terms)`. Far out, `tail(q, θ, |φ′(−θ)|, u)` takes over.
    """

    λ: Numbers
    d: Numbers
    c: Numbers
    term: Term
    tail: Tail

    def cdf(self, u: Numbers) -> Array:
        return self._at("cdf", u)

    def sf(self, u: Numbers) -> Array:
        return self._at("sf", u)

    def pdf_over_λ(self, u: Numbers) -> Array:
        """Free of units, so that it underflows no sooner than a probability."""
        return self._at("pdf", u)

    def _at(self, kind: Kind, u: Numbers) -> Array:
        def evaluate(d: float, c: float, λ: Array, u: Array) -> Array:
            if c <= 1e-300:  # the sum is empty
                return np.where(u < 0, float(kind == "sf"), float(kind == "cdf"))
            return _UnitRate(d, c).at(kind, λ, u, self.term, self.tail)

        return in_groups(evaluate, (self.λ * self.d, self.λ * self.c), self.λ, u)

    def decay(self) -> tuple[Array, Array]:
        """The θ with φ(−θ) = 1, and the factor q/(θ|φ′(−θ)|) of the tail, for c > 0."""

        def rate(d: float, c: float) -> float:
            return _UnitRate(d, c).theta

        def factor(d: float, c: float) -> float:
            law = _UnitRate(d, min(c, 60))  # beyond, q/θ no longer changes, and both underflow
            return law.q / (law.theta * law.step)

        scaled = self.λ * self.d, self.λ * self.c
        return self.λ * in_groups(rate, scaled), in_groups(factor, scaled)

    def kinks(self, top: Numbers) -> Array:
        """In rows, where the law is not smooth within d + c before each `top`."""
        d, c, top = np.broadcast_arrays(self.d, self.c, np.atleast_1d(top))
        n, k = np.tril_indices(13)
        # When c is small, each later cluster of sums is a narrow step in the cdf.
        near = np.floor(top / (d + c)) + np.arange(-1, 3)[:, None]
        steps = (near * (d + share * c) for share in (0, 0.5, 1))
        return np.vstack([np.outer(n, d) + np.outer(k, c), *steps])


@lru_cache(maxsize=4096)
class _UnitRate:
    """The law for λ = 1 and one pair d ≥ 0, c > 0."""

    def __init__(self, d: float, c: float) -> None:
        self.d, self.c, self.q = d, c, np.exp(-c)
        self.log_saved = float(log_one_minus_exp(c))  # log(1 − q)
        self.theta = self._decay_rate()
        # Mean and standard deviation of a wait, as it is and tilted by e^(θ·wait).
        self.plain = [c * float(m) for m in cut_exponential(c)]
        self.tilted = [c * float(m) for m in cut_exponential((1 - self.theta) * c)]
        # After this many terms the sum is blurred and its tail is exponential,
        # unless it has underflowed first.
        self.step = d + self.tilted[0]
        self.most = _UNDERFLOW / max(-self.log_saved, 1e-100) + 1
        blurred = 40 + 2 * min(self.step / self.tilted[1], 1e50) ** 2
        self.handover = min(blurred * self.step, self.most * (d + c))

    def _decay_rate(self) -> float:
        """The θ > 0 that solves φ(−θ) = 1."""
        d, c = self.d, self.c
        if c > 60:
            return self.q / (1 + d)
        unit = -self.log_saved / (d + c * cut_exponential(c)[0])  # Jensen's upper bound on θ

        def log_phi(fraction: float) -> float:
            theta = fraction * unit
            if c > 2:
                return theta * d + np.log1p(-self.q * np.exp(theta * c)) - np.log1p(-theta)
            x = (theta - 1) * c
            return theta * d + np.log(c) + max(x, 0) + np.log(special.exprel(-abs(x)))

        return unit * optimize.brentq(log_phi, 0.01, 1.5, xtol=1e-16, rtol=1e-15)

    def at(self, kind: Kind, λ: Array, u: Array, term: Term, tail: Tail) -> Array:
        """The cdf, the survival function or the density at each λu, which may overflow."""
        early, late = (u >= 0) & (λ * u <= self.handover), λ * u > self.handover
        summed = partial(self._sum, term)
        values = in_parts(summed, kind, λ * u, where=early) + (kind == "sf") * (u < 0)
        if late.any():
            # Beyond c = 60, raising c only slows the clock. So q and θ need never underflow.
            slower, q = max(self.c - 60, 0), max(self.q, np.exp(-60))
            θ = q / (1 + self.d) if slower else self.theta
            clock = np.exp(np.log(λ[late]) + np.log(u[late]) - slower)
            if kind == "cdf":
                start = np.array([self.handover])
                share = -np.expm1(-θ * (clock - start * np.exp(-slower)))
                values[late] = summed("cdf", start) + summed("sf", start) * share
            else:
                values[late] = tail(q, θ, self.step, clock) * (self.theta if kind == "pdf" else 1)
        return values

    def _window(self, u: Array) -> tuple[Array, Array]:
        """Fewer than `first` terms are surely over by u; `stop` or more surely are not."""

        def count(mean: float, spread: float, u: Array) -> Array:
            """The n with n·(d + mean) + spread·√n = u."""
            ratio = spread / (self.d + mean) / 2
            return (np.sqrt(ratio**2 + np.maximum(u, 0) / (self.d + mean)) - ratio) ** 2

        (mean, spread), (plain_mean, plain_spread) = self.tilted, self.plain
        first = np.maximum(count(mean, 8.5 * spread, u - 30 * spread), u / (self.d + self.c))
        stop = np.minimum(count(plain_mean, -9 * plain_spread, u), self.most)
        if self.d > 0:
            stop = np.minimum(stop, u / self.d)
        stop = np.floor(stop) + 1
        return np.clip(np.floor(first), 1, stop), stop

    def _sum(self, term: Term, kind: Kind, u: Array) -> Array:
        """The sum over the number of terms n, with its two ends in closed form."""
        first, stop = self._window(u)
        if kind == "pdf":
            stop += 1  # between two clusters of sums, the next one's far tail may be all
        point, offset = np.nonzero(np.arange((stop - first).max()) < (stop - first)[:, None])
        n = first[point].astype(np.int64) + offset
        z, terms = u[point] - n * self.d, np.zeros(n.shape)
        # A Fourier term is wrong by about 1e-16/c of the result. For so small a c, the tail
        # underflows within 110 terms, and exact terms suffice.
        few = n <= (24 if self.c > 1e-3 else 120)
        if few.any():
            exact = convolution.exact_density if kind == "pdf" else convolution.exact_tail
            terms[few] = exact(self.c, n[few], z[few])
        many, z = n[~few], z[~few]
        if kind == "pdf":
            terms[~few] = in_parts(partial(convolution.fourier_density, self.c), many, z)
        elif many.size:
            value, at = convolution.fourier_tail(self.c, self.theta, many, z)
            terms[~few] = value * np.exp(-self.theta * (many * self.d + at))
        if kind == "cdf":
            cdf_of_n = 1 - terms / np.maximum(np.exp(n * self.log_saved), 1e-300)
            window = np.bincount(point, term(n.astype(float), self.q, cdf_of_n), u.size)
            return -np.expm1(first * self.log_saved) + window
        window = self.q * np.bincount(point, terms, u.size)
        return window + np.exp(stop * self.log_saved) * (kind == "sf")
