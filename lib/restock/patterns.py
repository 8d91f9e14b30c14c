"""Chapter 10: the cost and the best threshold for any law of the gaps T between visits."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from restock._checks import inputs, questions
from restock._gaps.average import FEW_UNITS, MOST_UNITS, VisitAverage
from restock._gaps.partial_means import PartialMeans
from restock._gaps.reading import GapsLike, read_gaps
from restock._gaps.renewal_measure import RenewalMeasure
from restock._numerics.arrays import Array, Numbers, float_or_array, in_groups, no_float_warnings
from restock._numerics.roots import elementwise_root, scalar_root
from restock._numerics.special import exp_remainder
from restock.model import Costs, Model

UNRESOLVED = 1e-13  # a share of time that rounding in a long sum can hide
_ONTO_THE_STEP = 1e-9  # of β: from the edge of a step to safely on it
_NO_GAIN = 1e-12  # a relative fall in the cost that may be mere rounding


@no_float_warnings
def waiting_cost(model: Model, costs: Costs, x: ArrayLike, gaps: GapsLike | None = None) -> Numbers:
    r"""H(x), the cost per unit of time until the next visit, when a visit leaves the stock at `x`.

    .. math:: H(x) = \frac{1}{m}\,E\left[C_2 \int_0^T (x - \mu s)^+\,ds + C_1 (T - x/\mu)^+\right]

    T is a gap between visits, as `simulate` takes it, and m is its mean.

    Returns a float, or an array for several levels, inventories or costs.

    >>> model = Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
    >>> waiting_cost(model, Costs(empty=20, holding=1), [0, 1, 4], gaps=2).tolist()
    [20.0, 10.25, 3.0]
    """
    x = inputs.non_negative("x", x)
    zeros = np.zeros(questions.check_model(model, costs=costs, x=x))
    inputs.require("x", x, x <= model.capacity, "at most capacity ({})", model.capacity)
    if gaps is None:  # Poisson visits
        _, _, μ, λ = model.symbols
        C1, C2, _ = costs.symbols
        H = C2 * μ / λ * exp_remainder(λ * x / μ) + C1 * np.exp(-λ * x / μ)
        return float_or_array(H + zeros)
    return for_each_inventory(Inventory.H, model, costs, gaps, x)


@dataclass(frozen=True)
class Inventory:
    """One inventory, but for its threshold."""

    T: PartialMeans
    U: RenewalMeasure
    β: float
    μ: float
    C1: float
    C2: float
    C3: float

    def H(self, x: Numbers) -> Array:
        """Result 10A."""
        T, m, μ, C1, C2 = self.T, self.T.mean, self.μ, self.C1, self.C2
        return (C2 * μ * T.area(x / μ) + C1 * T.excess(x / μ)) / m  # E∫₀ᵀ(x − μs)⁺ds, E(T − x/μ)⁺

    def H_slope(self, x: float) -> Array:
        """Result 10A."""
        T, m, μ, C1, C2 = self.T, self.T.mean, self.μ, self.C1, self.C2
        return (C2 * T.capped(x / μ) - C1 * T.sf(x / μ) / μ) / m  # E min(T, x/μ), P(T > x/μ)

    def C(self, α: Array) -> Array:
        return self._cost_by_drain_time()(self._drain_time(α))

    def _cost_by_drain_time(self, most_units: int = MOST_UNITS) -> VisitAverage:
        """Result 10B."""
        H, U, m = self.H, self.U, self.T.mean
        β, μ, C1, C3 = self.β, self.μ, self.C1, self.C3
        # (C₃/m + ∫ H(β − μu) U(du)) / n, where n = ∫ U(du), both over [0, d)
        return VisitAverage(U, lambda u: H(β - μ * u), C3 / m, UNRESOLVED * C1, most_units)

    def best_threshold(self) -> float:
        """Theorem 10.1."""
        H, β, μ, C1, C2, C3 = self.H, self.β, self.μ, self.C1, self.C2, self.C3
        if β * (C1 - C2 * β / 2) <= C3 * μ:  # case 1
            return 0.0
        if C3 == 0 and self.H_slope(β) <= 0:  # case 2
            return β
        bottom = scalar_root(self.H_slope, β)

        def where_H_falls_to(cost: float) -> float:
            return scalar_root(lambda x: cost - H(x), bottom)

        # Case 3: H(α) = C(α), on the falling side of H. A visit near that α costs the average, and
        # hardly moves it. So a grid finds the least cost quickly, even where it blurs other costs.
        C = self._cost_by_drain_time(most_units=FEW_UNITS)
        α = where_H_falls_to(C.rough_least(β / μ))
        least = np.inf
        while (cost := float(C(self._drain_time(α)))) < least * (1 - _NO_GAIN):
            least = cost
            α = where_H_falls_to(cost)
        return self._middle_of_step(α)

    def best_for_targets(self, targets: Array) -> Array:
        """The larger of α* and the least threshold that meets each target, if any does."""
        best = self.best_threshold()
        share_empty = replace(self, C1=1, C2=0, C3=0)._cost_by_drain_time()
        slack = UNRESOLVED * self.U.gaps.ties.possible  # a step that ties with the target meets it

        def cheapest(target: float) -> float:
            def surplus(α: Numbers) -> Array:
                return 1 - share_empty(self._drain_time(α)) - target + slack

            if surplus(best) >= 0:
                return best
            least = float(elementwise_root(surplus, best, self.β))
            return self._middle_of_step(least + _ONTO_THE_STEP * self.β) if slack else least

        return np.array([cheapest(target) for target in targets])

    def _drain_time(self, α: Numbers) -> Numbers:
        return self.U.gaps.ties.just_before((self.β - α) / self.μ, scale=self.β / self.μ)

    def _middle_of_step(self, α: float) -> float:
        """The threshold in the middle of those that act as α does."""
        return float(np.clip(self.β - self.μ * self._drain_time(α), 0, self.β))


def cost_with_gaps(model: Model, costs: Costs, gaps: GapsLike) -> Numbers:
    questions.check_model(model, costs=costs)
    cost = for_each_inventory(Inventory.C, model, costs, gaps, model.threshold)
    return float_or_array(np.maximum(cost, 0))  # rounding may take a cost of 0 below it


def for_each_inventory(
    formula: Callable[..., Numbers], model: Model, costs: Costs, gaps: GapsLike, *at: Numbers
) -> Numbers:
    """`formula(inventory, *at)` over arrays of models and costs."""
    law = read_gaps(gaps)
    questions.mean_gap(model, law.mean)
    U = RenewalMeasure(law)
    _, β, μ, _ = model.symbols

    def for_one(β: float, μ: float, C1: float, C2: float, C3: float, *at: Array) -> Numbers:
        return formula(Inventory(U.T, U, β, μ, C1, C2, C3), *at)

    values = in_groups(for_one, (β, μ, *costs.symbols), *at)
    return float_or_array(values + np.zeros(model.shape))
