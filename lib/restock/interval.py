"""Section 4: the probability that the stock stays above a level for a whole interval."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from restock._checks import questions
from restock._numerics.arrays import Array, Numbers, float_or_array, in_chunks, no_float_warnings
from restock._numerics.poisson_sums import term_starts
from restock._numerics.quadrature import integral
from restock._numerics.rounding import CANCELLATION_RATIO
from restock._numerics.ties import snap
from restock.model import Model
from restock.passage import first_passage, time_added
from restock.transient import G, last_delivery, level


@no_float_warnings
def stays_above(model: Model, x: ArrayLike, t1: ArrayLike, t2: ArrayLike) -> Numbers:
    r"""Section 4: the probability that X(t) > `x` for every t from `t1` to `t2`.

    .. math:: \pi_x(t_1, t_2) = \int_{(x,\beta]} P(S_{y \to x} > t_2 - t_1)\,dF(y, t_1)

    Here :math:`S_{y \to x}` is the passage time from y down to x.

    Parameters
    ----------
    model : Model
        The inventory. The stock is full at time 0.
    x : float or array_like
        The level that the stock must stay above.
    t1, t2 : float or array_like
        The start and the end of the interval, with 0 ≤ `t1` ≤ `t2`.

    Returns
    -------
    float or ndarray
        The probability.

    Examples
    --------
    >>> model = Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
    >>> round(stays_above(model, 0, 20, 30), 4)
    0.8105
    """
    x, t1, t2 = questions.check_interval(model, x, t1, t2)
    α = model.threshold
    x = snap(x, 0, model.capacity)
    high = in_chunks(_at_or_above_threshold, model, x, t1, t2, where=x >= α)
    low = in_chunks(_below_threshold, model, x, t1, t2, where=(x >= 0) & (x < α))
    return float_or_array(np.clip(high + low + (x < 0), 0, 1))


def _at_or_above_threshold(model: Model, x: Array, t1: Array, t2: Array) -> Numbers:
    """Result 4A."""
    μ = model.demand_rate
    return level(model, t1).sf(x + μ * (t2 - t1))  # 1 − F(x + μ(t₂ − t₁), t₁)


def _below_threshold(model: Model, x: Array, t1: Array, t2: Array) -> Numbers:
    """Result 4B."""
    # ∫ P(S_{y→x} > τ) dF(y, t₁), in three parts according to where y = X(t₁) lies.
    α, β, μ, λ = model.symbols
    τ = t2 - t1
    d = (β - α) / μ
    c = (α - x) / μ
    added = time_added(model, x)
    u = τ - (β - x) / μ  # so that L̄(τ + s) = added.sf(u + s)

    # y is the atom β − μt₁, and is above α. Then the passage began from a full stock at time 0.
    on_atom = first_passage(model, x).sf(np.where(t1 < d, t2, np.inf))

    # y = β − μ·age is above α. Then dF = λG(t₁ − age) d(age), and Result 4C applies.
    def above_α(age: Array) -> Array:
        return G(model, t1 - age) * added.sf(u + age)

    max_age = np.where(t1 < d, 0, d)
    above = integral(λ, above_α, max_age, t1 - term_starts(d), added.kinks(u + d) - u)

    # y ≤ α, so Result 4D applies. Integrate over y first, and then over the time v of the visit.
    def B(v: Array) -> Array:  # F(α, t₁) − F(x + μv, t₁)
        return _just_below_α(model, t1, np.maximum(c - v, 0))

    def visited(v: Array) -> Array:
        return np.exp(-λ * v) * B(v) * added.sf(u - v)

    latest = np.minimum(τ, c) * (t1 >= d)
    kinks = c - t1 + term_starts(d), u - added.kinks(u)
    below = np.exp(-λ * τ) * B(τ) + integral(λ, visited, latest, *kinks)
    return on_atom + above + below


def _just_below_α(model: Model, t: Array, r: Array) -> Array:
    """F(α, t) − F(α − μr, t) by Result 2B, or from the density if subtracting loses digits."""

    def by_density(model: Model, t: Array, r: Array) -> Array:
        λ, d = model.visit_rate, model.drain_time
        return integral(λ, lambda s: last_delivery(model, t, d + s), r, t - d - term_starts(d))

    _, β, μ, λ = model.symbols
    low = G(model, t)
    earlier = snap(t - r, model.drain_time, 2 * β / μ)  # G jumps at d
    difference = low - G(model, earlier) * np.exp(-λ * r)
    loses_digits = difference < CANCELLATION_RATIO * low
    from_density = in_chunks(by_density, model, t, r, where=loses_digits)
    return np.where(loses_digits, from_density, difference)
