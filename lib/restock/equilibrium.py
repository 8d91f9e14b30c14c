"""Section 5: the stock in the long run."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from restock._checks import questions
from restock._gaps.reading import GapsLike
from restock._numerics.arrays import Array, Numbers, float_or_array, no_float_warnings
from restock._numerics.special import exp_remainder, truncated_exponential
from restock.law import Law
from restock.model import Costs, Model
from restock.patterns import cost_with_gaps

_MAX_ROUNDING_SCALE = 1e4  # times μ/λ, so that a small level differs from 0 even if β is huge


def stationary(model: Model) -> Law:
    r"""Section 5: the stationary distribution of the stock. It solves equations (5.1) to (5.3).

    With :math:`K = \mu + \lambda(\beta - \alpha)`,

    .. math:: F(x) = \begin{cases} \mu e^{\lambda(x-\alpha)/\mu}/K & 0 \le x < \alpha \\
        (\mu + \lambda(x - \alpha))/K & \alpha \le x \le \beta \end{cases}

    Parameters
    ----------
    model : Model
        The inventory.

    Returns
    -------
    Law
        The distribution of the stock level in the long run. It has an atom at 0.

    Examples
    --------
    >>> model = Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
    >>> X = stationary(model)
    >>> round(X.cdf(0), 6), round(X.mean(), 6)
    (0.033834, 5.817668)
    """
    questions.check_model(model)
    return _Stationary(model)


@no_float_warnings
def availability(model: Model, gaps: GapsLike | None = None) -> Numbers:
    r"""The long-run fraction of time that the stock is not empty.

    .. math:: 1 - F(0) = 1 - \frac{\mu e^{-\lambda\alpha/\mu}}{\mu + \lambda(\beta - \alpha)}

    Demand is constant, so this is also the fraction of demand that is served (the fill rate).
    The equation is for Poisson visits. With `gaps`, Result 10B is used instead.

    Parameters
    ----------
    model : Model
        The inventory.
    gaps : float, array_like or distribution, optional
        The independent times between visits. Give one number for a timetable, a sequence of
        observed gaps (each is equally likely), or a ``scipy.stats`` distribution. It replaces
        the model's `visit_rate`. The default, ``None``, means Poisson visits.

    Returns
    -------
    float or ndarray
        The availability, from 0 to 1.

    Examples
    --------
    >>> round(availability(Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)), 6)
    0.966166
    """
    if gaps is not None:
        return 1 - cost_with_gaps(model, Costs(empty=1, holding=0), gaps)
    return stationary(model).sf(0)


@no_float_warnings
def delivery_rate(model: Model, gaps: GapsLike | None = None) -> Numbers:
    r"""The long-run number of deliveries per unit of time.

    .. math:: \frac{1}{d + 1/\lambda}, \qquad d = (\beta - \alpha)/\mu

    The equation is for Poisson visits. With `gaps`, Result 10B is used instead.

    Parameters
    ----------
    model : Model
        The inventory.
    gaps : float, array_like or distribution, optional
        The independent times between visits. Give one number for a timetable, a sequence of
        observed gaps (each is equally likely), or a ``scipy.stats`` distribution. It replaces
        the model's `visit_rate`. The default, ``None``, means Poisson visits.

    Returns
    -------
    float or ndarray
        The delivery rate.

    Examples
    --------
    >>> delivery_rate(Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5))
    0.125
    """
    if gaps is not None:
        return cost_with_gaps(model, Costs(empty=0, holding=0, delivery=1), gaps)
    questions.check_model(model)
    return float_or_array(1 / model.mean_cycle)


@dataclass(eq=False, repr=False)
class _Stationary(Law):
    model: Model
    _name = "stationary"

    @property
    def F_α(self) -> Numbers:
        """Equation (5.3)."""
        α, β, μ, λ = self.model.symbols
        K = μ + λ * (β - α)
        return μ / K

    def _cdf(self, x: Numbers) -> Numbers:
        """Result 5A."""
        α, _, μ, λ = self.model.symbols
        z = λ * (x - α) / μ
        return self.F_α * np.where(x < α, np.exp(z), 1 + z)

    def _pdf(self, x: Array) -> Numbers:
        """Equations (5.1) and (5.2)."""
        F = self._cdf
        α, _, μ, λ = self.model.symbols
        return λ / μ * np.where(x < α, F(x), F(α))

    def _mean(self) -> Numbers:
        """Result 5B."""
        α, β, μ, λ = self.model.symbols
        K = μ + λ * (β - α)
        # With exp_remainder(z) = z − 1 + e^(−z), the terms αμ − (μ²/λ)(1 − e^(−λα/μ)) become one.
        return λ * (β - α) / K * (β + α) / 2 + μ / K * μ / λ * exp_remainder(λ * α / μ)

    def _atom(self) -> Numbers:
        return self._cdf(0.0)

    def _sf(self, x: Array) -> Numbers:
        F = self._cdf(x)
        α, β, μ, λ = self.model.symbols
        direct = λ * (β - np.maximum(x, α)) / μ - np.expm1(λ * np.minimum(x - α, 0) / μ)
        # When F is small, 1 − F is correct to the last digit. A service target depends on that.
        return np.where(F < 0.5, 1 - F, self.F_α * direct)

    def _ppf(self, p: Array) -> Numbers:
        α, _, μ, λ = self.model.symbols
        return α + μ / λ * np.where(p < self.F_α, np.log(p / self.F_α), p / self.F_α - 1)

    def _std(self) -> Numbers:
        """The distribution is a mixture of three parts: empty, below α, and uniform above α."""
        α, β, μ, λ = self.model.symbols
        mean = self._mean()
        depth, depth_std = truncated_exponential(λ * α / μ)
        empty = np.exp(-λ * α / μ) * (mean / β) ** 2
        below = ((α * (1 - depth) - mean) / β) ** 2 + (α * depth_std / β) ** 2
        above = (((α + β) / 2 - mean) / β) ** 2 + ((β - α) / β) ** 2 / 12
        parts = empty - np.expm1(-λ * α / μ) * below + λ * (β - α) / μ * above
        return β * np.sqrt(self.F_α * parts)

    def _support(self) -> tuple[Numbers, Numbers]:
        return 0.0, self.model.capacity

    def _scale(self) -> Numbers:
        _, β, μ, λ = self.model.symbols
        return np.minimum(β, _MAX_ROUNDING_SCALE * μ / λ)
