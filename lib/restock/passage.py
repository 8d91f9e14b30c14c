"""Sections 3 and 4: how long the stock takes to fall from a level y to a level x."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from restock._checks import questions
from restock._numerics.arrays import Array, BoolArray, Numbers, float_or_array, no_float_warnings
from restock._numerics.geometric_sum import GeometricSum
from restock._numerics.quadrature import integral
from restock._numerics.special import (
    log_one_minus_exp,
    one_minus_exp,
    times_exp,
    truncated_exponential,
)
from restock.law import Count, Law
from restock.model import Model, require_timed_range


def delivery_count(model: Model, to: ArrayLike = 0) -> Law:
    r"""Section 3: the distribution of N, the number of deliveries before the stock falls to `to`.

    .. math:: P(N = n) = q(1-q)^n, \qquad q = e^{-\lambda(\alpha - \text{to})^+/\mu}

    Parameters
    ----------
    model : Model
        The inventory. The stock starts full.
    to : float or array_like, optional
        The level x to which the stock falls, from 0 to β. The default, 0, is a stock-out.

    Returns
    -------
    Law
        The geometric distribution of N, on 0, 1, 2, ….

    Examples
    --------
    >>> model = Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
    >>> X = delivery_count(model)
    >>> round(X.pmf(0), 4), round(X.mean(), 4)
    (0.1353, 6.3891)
    """
    x, _ = questions.check_passage_levels(model, to)
    return _DeliveryCount(model, x)


def delivery_amount(model: Model, to: ArrayLike = 0) -> Law:
    r"""Section 3: the distribution of Y, the amount of a delivery before the stock falls to `to`.

    .. math:: D(y) = \frac{1 - e^{-\lambda(y - \beta + \alpha)/\mu}}{1 - q}, \qquad
        \beta - \alpha < y \le \beta - \text{to}

    If `to` ≥ α, no delivery can come before the stock falls to `to`. The result is then the limit
    of the distribution, which is an atom at β − α.

    Parameters
    ----------
    model : Model
        The inventory.
    to : float or array_like, optional
        The level x to which the stock falls, from 0 to β. The default, 0, is a stock-out.

    Returns
    -------
    Law
        The distribution of the amount delivered.

    Examples
    --------
    >>> model = Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
    >>> X = delivery_amount(model)
    >>> X.support(), round(X.cdf(8), 4)
    ((6.0, 10.0), 0.7311)
    """
    x, _ = questions.check_passage_levels(model, to)
    return _DeliveryAmount(model, x)


def first_passage(model: Model, to: ArrayLike = 0, start: ArrayLike | None = None) -> Law:
    r"""Sections 3 and 4: the distribution of the time for the stock to fall from `start` to `to`.

    By default this is T₀, the time from a full stock to the first stock-out:

    .. math:: L(t) = \sum_{n \ge 0} D^{(n)}(\mu t - \beta)\, q (1-q)^n, \qquad
        E\,T_0 = d\,e^{\lambda\alpha/\mu} + (e^{\lambda\alpha/\mu} - 1)/\lambda

    If `start` is below α, the paper's formula needs a correction, so Result 4D is used.

    Parameters
    ----------
    model : Model
        The inventory.
    to : float or array_like, optional
        The level x to which the stock falls, from 0 to `start`. The default is 0.
    start : float or array_like, optional
        The level y at time 0, from 0 to β. The default, ``None``, means a full stock.

    Returns
    -------
    Law
        The distribution of the first passage time. It has an atom at (y − x)/μ, which is the
        passage time if no delivery comes.

    Examples
    --------
    >>> model = Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
    >>> round(first_passage(model).mean(), 6)
    57.112449
    >>> round(first_passage(model, start=1).cdf(9.5), 6)
    0.606531
    """
    return _Passage(model, *questions.check_passage_levels(model, to, start))


@no_float_warnings
def stockout_tail(model: Model) -> tuple[Numbers, Numbers]:
    r"""The exponential tail of T₀, the time to the first stock-out (Result 3E).

    .. math:: P(T_0 > t) \sim A\,e^{-\theta(t - \beta/\mu)}, \qquad
        A = \frac{q}{\theta\,|\varphi'(-\theta)|}

    Parameters
    ----------
    model : Model
        The inventory. Its threshold must be above 0.

    Returns
    -------
    theta : float or ndarray
        The decay rate θ.
    factor : float or ndarray
        The constant A.

    Examples
    --------
    >>> model = Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
    >>> theta, factor = stockout_tail(model)
    >>> round(theta, 5), round(factor, 4)
    (0.01969, 0.9293)
    """
    questions.require_tail(model)
    θ, factor = time_added(model, 0.0).decay()
    return float_or_array(θ), float_or_array(factor)


@dataclass(eq=False, repr=False)
class _UntilLevel(Law):
    """A fall from α to `to` takes time c, and has no visit with probability q = e^(−λc)."""

    model: Model
    to: Numbers

    @property
    def λc(self) -> Numbers:
        return self.model.visits_during(np.maximum(self.model.threshold - self.to, 0))


class _DeliveryCount(_UntilLevel, Count):
    _name = "delivery_count"

    def _pmf(self, n: Array) -> Numbers:
        """Result 3A."""
        q = np.exp(-self.λc)
        log_1_minus_q = log_one_minus_exp(self.λc)
        return q * np.exp(n * log_1_minus_q)  # q(1 − q)ⁿ

    def _log_sf(self, n: Numbers) -> Numbers:
        return (np.floor(n) + 1) * log_one_minus_exp(self.λc)

    def _sf(self, n: Array) -> Numbers:
        return np.exp(self._log_sf(n))

    def _cdf(self, n: Array) -> Numbers:
        return -np.expm1(self._log_sf(n))

    def _ppf(self, p: Array) -> Numbers:
        n = np.fmax(np.ceil(np.log1p(-p) / self._log_sf(0)) - 1, 0)
        # Rounding in the division may make n wrong by 1.
        too_high = self.cdf(n - 1) >= p
        too_low = self.cdf(n) < p
        return n - too_high + too_low

    def _mean(self) -> Numbers:
        return np.expm1(self.λc)

    def _std(self) -> Numbers:
        return np.exp(self.λc) * np.sqrt(one_minus_exp(self.λc))

    def _support(self) -> tuple[Numbers, Numbers]:
        return 0.0, np.where(self.λc > 0, np.inf, 0.0)


class _DeliveryAmount(_UntilLevel):
    _name = "delivery_amount"

    def _cdf(self, y: Array) -> Numbers:
        """Result 3B."""
        α, β, μ, λ = self.model.symbols
        one_minus_q = one_minus_exp(self.λc)
        return one_minus_exp(λ * (y - (β - α)) / μ) / one_minus_q

    def _sf(self, y: Array) -> Numbers:
        α, β, μ, λ = self.model.symbols
        in_time = one_minus_exp(λ * (β - self.to - y) / μ) / one_minus_exp(self.λc)
        return np.exp(-λ * (y - (β - α)) / μ) * in_time

    def _pdf(self, y: Array) -> Numbers:
        α, β, μ, λ = self.model.symbols
        return λ / μ / one_minus_exp(self.λc) * np.exp(-λ * (y - (β - α)) / μ)

    def _mean(self) -> Numbers:
        α, β, _, _ = self.model.symbols
        return β - α + (α - self.to) * truncated_exponential(self.λc)[0]

    def _std(self) -> Numbers:
        return (self.model.threshold - self.to) * truncated_exponential(self.λc)[1]

    def _support(self) -> tuple[Numbers, Numbers]:
        α, β, _, _ = self.model.symbols
        return β - α, β - np.minimum(self.to, α)

    def _scale(self) -> Numbers:
        return self.model.capacity


def time_added(model: Model, x: Numbers) -> GeometricSum:
    """The distribution of (Y₁ + … + Y_N)/μ, the time that deliveries add to the passage to x."""
    require_timed_range(model)
    α, β, μ, λ = model.symbols
    return GeometricSum(λ, d=(β - α) / μ, c=(α - x) / μ)


@dataclass(eq=False, repr=False)
class _Passage(_UntilLevel):
    start: Numbers
    _name = "first_passage"

    @property
    def r(self) -> Numbers:
        """The passage time if no delivery comes."""
        x, y, μ = self.to, self.start, self.model.demand_rate
        return (y - x) / μ

    @property
    def λr_low(self) -> Numbers:
        """The mean number of visits during the part of the time r with the stock at or below α."""
        return self.model.visits_during(np.minimum(self.start, self.model.threshold) - self.to)

    @property
    def starts_low(self) -> BoolArray:
        return self.start < self.model.threshold

    def _cdf(self, t: Array) -> Numbers:
        """Results 3C and 4C."""
        added = time_added(self.model, self.to)
        from_above = added.cdf(t - self.r)  # Y₁ + … + Y_N ≤ μt + x − y = μ(t − r)
        from_below = self._atom() + self._integrate_over_visit(added.cdf, t)
        return np.where(self.starts_low, from_below, from_above)

    def _sf(self, t: Array) -> Numbers:
        """Result 4D."""
        r, λ = self.r, self.model.visit_rate
        added = time_added(self.model, self.to)
        unvisited = (t < r) * np.exp(-λ * t)
        from_below = unvisited + self._integrate_over_visit(added.sf, t)
        return np.where(self.starts_low, from_below, added.sf(t - r))

    def _pdf(self, t: Array) -> Numbers:
        r, λ = self.r, self.model.visit_rate
        added = time_added(self.model, self.to)
        u = self._excess_time(t)
        refilled_once = np.where((u >= 0) & (u < r), np.exp(-λ * u - self.λc), 0)
        from_below = refilled_once + self._integrate_over_visit(added.pdf_over_λ, t)
        return λ * np.where(self.starts_low, from_below, added.pdf_over_λ(t - r))

    def _integrate_over_visit(self, function: Callable[[Array], Array], t: Array) -> Array:
        """Result 4D's integral over the time v of the first visit, for a start below α."""
        λ = self.model.visit_rate
        u = self._excess_time(t)  # so that L̄(t − v) = added.sf(u − v)
        latest = np.minimum(t, self.r) * self.starts_low
        kinks = u - time_added(self.model, self.to).kinks(u)
        return integral(λ, lambda v: np.exp(-λ * v) * function(u - v), latest, kinks)

    def _excess_time(self, t: Array) -> Array:
        """t minus the passage time from a full stock if no delivery comes."""
        _, β, μ, _ = self.model.symbols
        return t - (β - self.to) / μ

    def _mean(self) -> Numbers:
        """Result 3D, for any start."""
        y, d = self.start, self.model.drain_time
        α, _, μ, λ = self.model.symbols
        refilled = one_minus_exp(self.λr_low)  # 1 − q, if the stock starts full
        # From a full stock this is d + (d + 1/λ)(1 − q)/q = d e^(λα/μ) + (e^(λα/μ) − 1)/λ.
        return np.maximum(y - α, 0) / μ + times_exp((d + 1 / λ) * refilled, self.λc)

    def _std(self) -> Numbers:
        """Condition on whether a first delivery comes. Each variance is multiplied by (λq)²."""
        λ, λc, λr_low = self.model.visit_rate, self.λc, self.λr_low
        λd = λ * self.model.drain_time
        q = np.exp(-λc)
        in_time = one_minus_exp(λc)
        wait, wait_std = (λc * moment for moment in truncated_exponential(λc))
        first, first_std = (λr_low * moment for moment in truncated_exponential(λr_low))

        term = λd + wait  # the mean time that each later delivery adds, times λ
        within = (q * first_std) ** 2 + in_time * (q * wait_std**2 + term**2)
        between = (q * (first + λd + λc - λr_low) + in_time * term) ** 2
        variance = one_minus_exp(λr_low) * (within + np.exp(-λr_low) * between)
        return times_exp(np.sqrt(variance) / λ, λc)

    def _atom(self) -> Numbers:
        return np.exp(-self.λr_low)

    def _support(self) -> tuple[Numbers, Numbers]:
        return self.r, np.where(self.λr_low > 0, np.inf, self.r)

    def _scale(self) -> Numbers:
        return self.start / self.model.demand_rate
