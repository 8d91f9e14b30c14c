"""Chapter 10: the cost and the optimal threshold for any distribution of the gaps T."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from restock._checks import inputs, questions
from restock._gaps.average import MAX_UNITS, MAX_UNITS_IN_SEARCH, VisitAverage
from restock._gaps.partial_means import PartialMeans
from restock._gaps.reading import GapsLike, read_gaps
from restock._gaps.renewal_measure import RenewalMeasure
from restock._numerics.arrays import Array, Numbers, float_or_array, in_groups, no_float_warnings
from restock._numerics.roots import elementwise_root, scalar_root
from restock._numerics.special import exp_remainder
from restock.model import Costs, Model

UNRESOLVED = 1e-13  # a fraction of time this small may be a rounding error of a long sum
_STEP_OFFSET = 1e-9  # times β: moves a threshold past a jump of the step function C
_MIN_IMPROVEMENT = 1e-12  # a smaller relative decrease of the cost may be a rounding error


@no_float_warnings
def waiting_cost(model: Model, costs: Costs, x: ArrayLike, gaps: GapsLike | None = None) -> Numbers:
    r"""H(x), the mean cost per unit of time from one visit to the next (Result 10A).

    .. math:: H(x) = \frac{1}{m}\,E\left[C_2 \int_0^T (x - \mu s)^+\,ds + C_1 (T - x/\mu)^+\right]

    Here T is the gap between the two visits, and m is its mean.

    Parameters
    ----------
    model : Model
        The inventory.
    costs : Costs
        The shortage, holding and delivery costs.
    x : float or array_like
        The stock just after the first visit, from 0 to β.
    gaps : float, array_like or distribution, optional
        The independent times between visits. Give one number for a timetable, a sequence of
        observed gaps (each is equally likely), or a ``scipy.stats`` distribution. It replaces
        the model's `visit_rate`. The default, ``None``, means Poisson visits.

    Returns
    -------
    float or ndarray
        The mean shortage and holding cost during the gap, divided by m.

    Examples
    --------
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
    """One inventory with its gaps and costs, but without a threshold."""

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

    def _cost_by_drain_time(self, max_units: int = MAX_UNITS) -> VisitAverage:
        """Result 10B."""
        H, U, m = self.H, self.U, self.T.mean
        β, μ, C1, C3 = self.β, self.μ, self.C1, self.C3
        # (C₃/m + ∫ H(β − μu) U(du)) / n, where n = ∫ U(du), both over [0, d)
        return VisitAverage(U, lambda u: H(β - μ * u), C3 / m, UNRESOLVED * C1, max_units)

    def best_threshold(self) -> float:
        """Theorem 10.1."""
        H, β, μ, C1, C2, C3 = self.H, self.β, self.μ, self.C1, self.C2, self.C3
        if β * (C1 - C2 * β / 2) <= C3 * μ:  # case 1
            return 0.0
        if C3 == 0 and self.H_slope(β) <= 0:  # case 2
            return β
        minimum_of_H = scalar_root(self.H_slope, β)

        def solve_H_equals(cost: float) -> float:
            return scalar_root(lambda x: cost - H(x), minimum_of_H)

        # Case 3: H(α) = C(α), where H is decreasing. Near this α, one more idle visit hardly
        # changes C. So a grid gives the minimum of C accurately, even if not its other values.
        C = self._cost_by_drain_time(max_units=MAX_UNITS_IN_SEARCH)
        α = solve_H_equals(C.approximate_minimum(β / μ))
        lowest = np.inf
        # If C₁ is huge, rounding may make a cost negative, and then the loop would never end.
        while (cost := max(float(C(self._drain_time(α))), 0)) < lowest * (1 - _MIN_IMPROVEMENT):
            lowest = cost
            α = solve_H_equals(cost)
        return self._middle_of_step(α)

    def best_for_targets(self, targets: Array) -> Array:
        """For each service target, the larger of α* and the smallest threshold that meets it."""
        best = self.best_threshold()
        fraction_empty = replace(self, C1=1, C2=0, C3=0)._cost_by_drain_time()
        slack = UNRESOLVED * self.U.gaps.ties.possible  # ignore rounding errors at a tie

        def cheapest(target: float) -> float:
            def surplus(α: Numbers) -> Array:
                return 1 - fraction_empty(self._drain_time(α)) - target + slack

            if surplus(best) >= 0:
                return best
            α = float(elementwise_root(surplus, best, self.β))
            return self._middle_of_step(α + _STEP_OFFSET * self.β) if slack else α

        return np.array([cheapest(target) for target in targets])

    def _drain_time(self, α: Numbers) -> Numbers:
        return self.U.gaps.ties.just_before((self.β - α) / self.μ, scale=self.β / self.μ)

    def _middle_of_step(self, α: float) -> float:
        """The midpoint of the interval of thresholds that give the same deliveries as α."""
        return float(np.clip(self.β - self.μ * self._drain_time(α), 0, self.β))


def cost_with_gaps(model: Model, costs: Costs, gaps: GapsLike) -> Numbers:
    """The long-run average cost C(α) for the given gaps."""
    questions.check_model(model, costs=costs)
    cost = for_each_inventory(Inventory.C, model, costs, gaps, model.threshold)
    return float_or_array(np.maximum(cost, 0))  # rounding may make a cost of 0 negative


@no_float_warnings
def for_each_inventory(
    formula: Callable[..., Numbers], model: Model, costs: Costs, gaps: GapsLike, *at: Numbers
) -> Numbers:
    """Evaluate `formula(inventory, *at)` for each element of the arrays in `model` and `costs`."""
    distribution = read_gaps(gaps)
    questions.check_mean_gap(model, distribution.mean)
    U = RenewalMeasure(distribution)
    _, β, μ, _ = model.symbols

    def for_one(β: float, μ: float, C1: float, C2: float, C3: float, *at: Array) -> Numbers:
        return formula(Inventory(U.T, U, β, μ, C1, C2, C3), *at)

    values = in_groups(for_one, (β, μ, *costs.symbols), *at)
    return float_or_array(values + np.zeros(model.shape))


# The names in version 0.1.
Tank = Inventory
for_each_tank = for_each_inventory
