"""Section 5: the stock in the long run."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from restock._checks import questions
from restock._gaps.reading import GapsLike
from restock._numerics.arrays import Array, Numbers, float_or_array, no_float_warnings
from restock._numerics.special import cut_exponential, exp_remainder
from restock.law import Law
from restock.model import Costs, Model
from restock.patterns import cost_with_gaps

_MOST_VISITS_OF_SCALE = 1e4  # so that in a vast tank, small levels still differ from 0


def stationary(model: Model) -> Law:
    r"""Section 5: the law of the stock in the long run. It solves equations (5.1) to (5.3).

    With :math:`K = \mu + \lambda(\beta - \alpha)`,

    .. math:: F(x) = \begin{cases} \mu e^{\lambda(x-\alpha)/\mu}/K & 0 \le x < \alpha \\
        (\mu + \lambda(x - \alpha))/K & \alpha \le x \le \beta \end{cases}

    Returns a `Law` of stock levels, with an atom at 0.

    >>> model = Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
    >>> law = stationary(model)
    >>> round(law.cdf(0), 6), round(law.mean(), 6)
    (0.033834, 5.817668)
    """
    questions.check_model(model)
    return _Stationary(model)


@no_float_warnings
def availability(model: Model, gaps: GapsLike | None = None) -> Numbers:
    """1 − F(0): the long-run share of time with stock in hand, and so of demand served.

    With `gaps`, as `simulate` takes them, it holds for that pattern of visits (Result 10B).

    Returns a float, or an array if the model holds arrays.

    >>> round(availability(Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)), 6)
    0.966166
    """
    if gaps is not None:
        return 1 - cost_with_gaps(model, Costs(empty=1, holding=0), gaps)
    return stationary(model).sf(0)


@no_float_warnings
def delivery_rate(model: Model, gaps: GapsLike | None = None) -> Numbers:
    """1/(d + 1/λ): the long-run number of deliveries per unit of time.

    With `gaps`, as `simulate` takes them, it holds for that pattern of visits (Result 10B).

    Returns a float, or an array if the model holds arrays.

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
        # Near 1 the subtraction is exact to the last digit, which a service target relies on.
        return np.where(F < 0.5, 1 - F, self.F_α * direct)

    def _ppf(self, p: Array) -> Numbers:
        α, _, μ, λ = self.model.symbols
        return α + μ / λ * np.where(p < self.F_α, np.log(p / self.F_α), p / self.F_α - 1)

    def _std(self) -> Numbers:
        """The law is a mixture of three parts: empty, below α, and uniform above α."""
        α, β, μ, λ = self.model.symbols
        mean = self._mean()
        depth, depth_std = cut_exponential(λ * α / μ)
        empty = np.exp(-λ * α / μ) * (mean / β) ** 2
        below = ((α * (1 - depth) - mean) / β) ** 2 + (α * depth_std / β) ** 2
        above = (((α + β) / 2 - mean) / β) ** 2 + ((β - α) / β) ** 2 / 12
        parts = empty - np.expm1(-λ * α / μ) * below + λ * (β - α) / μ * above
        return β * np.sqrt(self.F_α * parts)

    def _support(self) -> tuple[Numbers, Numbers]:
        return 0.0, self.model.capacity

    def _scale(self) -> Numbers:
        _, β, μ, λ = self.model.symbols
        return np.minimum(β, _MOST_VISITS_OF_SCALE * μ / λ)
