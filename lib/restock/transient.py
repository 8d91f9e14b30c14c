"""Section 2: the distribution of the stock X(t) at a given time."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from restock._checks import questions
from restock._numerics.arrays import Array, Numbers, float_or_array, no_float_warnings
from restock._numerics.poisson_sums import sum_over_n, term_starts
from restock._numerics.quadrature import integral
from restock._numerics.rounding import CANCELLATION_RATIO
from restock._numerics.special import poisson_pmf
from restock._numerics.ties import snap
from restock.law import Law
from restock.model import Model, cycle_outlasts


def G(model: Model, t: Numbers) -> Array:
    """Result 2A: G(t) = F(α, t), the probability that the stock is at or below α at time t."""

    def term(n: Array, λt: Array, λd: Array) -> Array:
        z = λt - (n + 1) * λd
        return poisson_pmf(n, z)  # e^(−z) zⁿ/n!, or 0 if z < 0

    λ, d = model.visit_rate, model.drain_time
    return sum_over_n(term, λ * t, λ * d)


@no_float_warnings
def waiting_probability(model: Model, t: ArrayLike) -> Numbers:
    r"""Lemma 2.1: the probability that the stock is at or below α, a time `t` after reaching α.

    .. math:: e^{-\lambda t} + \int_0^t e^{-\lambda(t-u)} h(u)\,du
        = \sum_{n \le t/d} e^{-\lambda(t - nd)} \frac{(\lambda(t - nd))^n}{n!}

    The lemma measures time from d, when the stock first reaches α. To measure time from 0, use
    ``level(model, t).cdf(α)``.

    Parameters
    ----------
    model : Model
        The inventory.
    t : float or array_like
        The time since the stock first reached α, at least 0.

    Returns
    -------
    float or ndarray
        The probability.

    Examples
    --------
    >>> model = Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
    >>> round(waiting_probability(model, 3), 6)
    0.22313
    """
    s = questions.check_time(model, t)
    d = model.drain_time
    return float_or_array(G(model, d + s))  # the lemma's integral equals the sum in G


@no_float_warnings
def renewal_density(model: Model, t: ArrayLike) -> Numbers:
    r"""Result 2A: the renewal density h(t), which is the rate of deliveries at time `t`.

    .. math:: h(t) = \sum_{n \ge 1} g^{(n)}(t), \qquad g(t) = \lambda e^{-\lambda(t-d)}
        \text{ for } t \ge d

    Parameters
    ----------
    model : Model
        The inventory.
    t : float or array_like
        The time, at least 0.

    Returns
    -------
    float or ndarray
        The expected number of deliveries per unit of time, at time `t`.

    Examples
    --------
    >>> model = Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
    >>> renewal_density(model, [5, 6, 1000]).tolist()
    [0.0, 0.5, 0.125]
    """
    t = questions.check_time(model, t)
    _, β, μ, λ = model.symbols
    t = snap(t, model.drain_time, β / μ)  # h jumps at d
    return float_or_array(λ * G(model, t))


def level(model: Model, t: ArrayLike) -> Law:
    r"""Section 2: the distribution of X(t), the stock at time `t`. It solves equation (2.1).

    With :math:`G(t) = F(\alpha, t)`,

    .. math:: F(x,t) = G\left(t + \tfrac{x-\alpha}{\mu}\right) e^{-\lambda(\alpha-x)^+/\mu}
        + \lambda \int_0^{(x-\alpha)^+/\mu} G(t+s)\,ds

    The paths that have had no delivery yet form an atom at β − μt. At time β/μ, this atom reaches
    0 and becomes the probability that the stock is empty.

    Parameters
    ----------
    model : Model
        The inventory.
    t : float or array_like
        The time, at least 0. The stock is full at time 0.

    Returns
    -------
    Law
        The distribution of the stock level.

    Examples
    --------
    >>> model = Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
    >>> X = level(model, 8)
    >>> round(X.cdf(9), 4), round(X.pmf(2), 4)
    (0.7613, 0.3679)
    """
    return _Level(model, questions.check_time(model, t))


@dataclass(eq=False, repr=False)
class _Level(Law):
    model: Model
    t: Numbers
    _name = "level"

    def _cdf(self, x: Array) -> Numbers:
        """Result 2B and Equation (2.1), which it solves."""
        model, t = self.model, self.t
        α, _, μ, λ = self.model.symbols
        # The solution of ∂F/∂t = μ ∂F/∂x − λF(min(x, α), t). `integral(λ, f, r)` is λ∫₀ʳ f.
        r = abs(x - α) / μ
        kinks = term_starts(model.drain_time) - t
        below = G(model, t - r) * np.exp(-λ * r)
        refills = integral(λ, lambda s: G(model, t + s), r * (x > α), kinks)
        above = G(model, t + r) + refills
        return np.where(x < α, below, above)

    def _atom(self) -> Numbers:
        """Result 2C."""
        model, t = self.model, self.t
        α, _, μ, λ = self.model.symbols
        moving = cycle_outlasts(model, t)
        empty = G(model, t - α / μ) * np.exp(-λ * α / μ)
        return np.where(self._level_without_delivery() >= 0, moving, empty)

    def _level_without_delivery(self) -> Array:
        t = self.t
        _, β, μ, _ = self.model.symbols
        return snap(β - μ * t, 0, β)

    def _support(self) -> tuple[Numbers, Numbers]:
        d = self.model.drain_time
        _, β, μ, _ = self.model.symbols
        low = np.maximum(self._level_without_delivery(), 0)
        may_be_refilled = snap(self.t, d, β / μ) > d
        return low, np.where(may_be_refilled, β, low)

    def _scale(self) -> Numbers:
        return 2 * self.model.capacity

    # The methods below use the age, which is the time since the last delivery: X = β − μ·age.
    def _pdf(self, x: Array) -> Numbers:
        _, β, μ, λ = self.model.symbols
        return λ / μ * last_delivery(self.model, self.t, (β - x) / μ)

    def _sf(self, x: Array) -> Numbers:
        _, β, μ, _ = self.model.symbols
        complement = 1 - self.cdf(x)
        loses_digits = complement < CANCELLATION_RATIO
        direct = self._integrate_over_age(np.ones_like, max_age=(β - x) / μ * loses_digits)
        return np.where(loses_digits, direct, complement)

    def _mean(self) -> Numbers:
        return self.model.capacity * self._expect(lambda used: 1 - used)

    def _std(self) -> Numbers:
        mean = self._expect(lambda used: used)
        return self.model.capacity * np.sqrt(self._expect(lambda used: (used - mean) ** 2))

    def _expect(self, f: Callable[[Numbers], Numbers]) -> Numbers:
        """E f(1 − X/β). When the stock is almost full, 1 − X/β is more accurate than X."""
        t = self.t
        _, β, μ, _ = self.model.symbols
        atom = self._atom() * f(np.minimum(μ * t / β, 1))
        return atom + self._integrate_over_age(lambda age: f(μ * age / β), β / μ)

    def _integrate_over_age(self, f: Callable[[Array], Numbers], max_age: Numbers) -> Array:
        model, t, λ, d = self.model, self.t, self.model.visit_rate, self.model.drain_time
        kinks = d, t - term_starts(d)
        return integral(λ, lambda age: f(age) * last_delivery(model, t, age), max_age, *kinks)


def last_delivery(model: Model, t: Numbers, age: Numbers) -> Array:
    """The density of a delivery at time t − age with no later one up to t, divided by λ."""
    return G(model, t - age) * cycle_outlasts(model, age)
