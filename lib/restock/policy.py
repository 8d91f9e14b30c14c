"""Theorem 6.1 and its extensions: the cheapest threshold, and the cheapest capacity."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from restock._checks import questions
from restock._gaps.reading import GapsLike
from restock._numerics.arrays import Array, Numbers, Truths, float_or_array, no_float_warnings
from restock._numerics.roots import elementwise_root
from restock._numerics.special import positive_root, shifted_lambert_w
from restock.cost import Δ
from restock.equilibrium import availability
from restock.model import Costs, Model
from restock.patterns import UNRESOLVED, Inventory, for_each_inventory

_MARGIN = 1 + 8e-15  # a few roundings, so that a target is truly met


@no_float_warnings
def optimal_case(
    costs: Costs, *, capacity: ArrayLike, demand_rate: ArrayLike, visit_rate: ArrayLike
) -> str | NDArray[np.str_]:
    r"""Which case of Theorem 6.1 holds: ``"zero"``, ``"interior"`` or ``"capacity"``.

    α* is 0 if :math:`\beta(C_1 - C_2\beta/2) \le C_3\mu`. Otherwise it is β if :math:`C_3 = 0` and
    :math:`C_1 \ge C_2\mu(e^{\lambda\beta/\mu} - 1)/\lambda`. Otherwise it lies strictly between.
    Returns that string, or for arrays an array of them.

    >>> costs = Costs(empty=[4, 20, 300], holding=1)
    >>> optimal_case(costs, capacity=10, demand_rate=1, visit_rate=0.5).tolist()
    ['zero', 'interior', 'capacity']
    """
    β, μ, λ, _ = questions.policy_givens(costs, capacity, demand_rate, visit_rate, None)
    zero, full = _end_cases(Model(capacity=β, threshold=0, demand_rate=μ, visit_rate=λ), costs)
    case = np.where(zero, "zero", np.where(full, "capacity", "interior"))
    return case if case.ndim else str(case)


@no_float_warnings
def optimal_policy(
    costs: Costs,
    *,
    capacity: ArrayLike | None = None,
    demand_rate: ArrayLike,
    visit_rate: ArrayLike,
    min_availability: ArrayLike | None = None,
) -> Model:
    """The `Model` with the least average cost, by Theorem 6.1.

    A fee (Theorem 7.1), a free capacity (Theorem 7.2) and a service target go beyond the paper.
    Returns a whole `Model`, whose ``threshold`` is α*.

    >>> costs = Costs(empty=20, holding=1)
    >>> best = optimal_policy(costs, capacity=10, demand_rate=1, visit_rate=0.5)
    >>> round(best.threshold, 6)
    2.722816
    >>> best = optimal_policy(Costs(empty=20, holding=1, delivery=7), demand_rate=1, visit_rate=0.5)
    >>> round(best.threshold, 5), round(best.capacity, 5)
    (2.68659, 6.42825)

    Parameters
    ----------
    capacity
        β. ``None`` chooses it too, which needs a holding cost above 0.
    min_availability
        The least acceptable share of time with stock in hand: at least 0 and below 1.
    """
    β, μ, λ, a = questions.policy_givens(costs, capacity, demand_rate, visit_rate, min_availability)
    if capacity is None:
        questions.has_best_capacity(costs, μ, λ, a)
        return _best_tank_for_target(costs, μ, λ, a)
    model = Model(capacity=β, threshold=0, demand_rate=μ, visit_rate=λ)
    α = _best_threshold(model, costs)
    if np.any(costs.delivery):
        α = _best_with_fee(model, costs, α)
    if min_availability is not None:
        α = _best_for_target(model, α, a)
    return replace(model, threshold=α)


@no_float_warnings
def optimal_threshold(
    model: Model,
    costs: Costs,
    gaps: GapsLike | None = None,
    *,
    min_availability: ArrayLike | None = None,
) -> Numbers:
    """α*, the cheapest threshold for the model's capacity and demand, by Theorem 10.1.

    It is 0 or β in the theorem's first two cases. Otherwise it is where `waiting_cost`, on its
    falling side, equals the average cost. `gaps` are as `simulate` takes them. A timetable or a
    log makes a whole interval of thresholds best, and the answer then lies inside it.

    Returns a level of stock: a float, or an array if any argument but `gaps` holds arrays.

    >>> model = Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
    >>> costs = Costs(empty=20, holding=1)
    >>> round(optimal_threshold(model, costs), 6), optimal_threshold(model, costs, gaps=[1, 2, 3])
    (2.722816, 1.5)
    >>> optimal_threshold(model, costs, gaps=[1, 2, 3], min_availability=0.999)
    2.5

    Parameters
    ----------
    min_availability
        The least acceptable share of time with stock in hand: at least 0 and below 1.
        The answer is the cheapest threshold that meets it, so round it up and not down.
    """
    a = questions.target(min_availability)
    zeros = np.zeros(questions.check_model(model, costs=costs, min_availability=a))
    _, β, μ, λ = model.symbols
    if gaps is None:
        best = optimal_policy(
            costs, capacity=β, demand_rate=μ, visit_rate=λ, min_availability=min_availability
        )
        return float_or_array(best.threshold + zeros)
    if min_availability is None:
        return for_each_inventory(Inventory.best_threshold, model, costs, gaps)
    most = availability(replace(model, threshold=β), gaps)
    questions.within_reach(a, most + UNRESOLVED)
    return for_each_inventory(Inventory.best_for_targets, model, costs, gaps, a)


def _end_cases(model: Model, costs: Costs) -> tuple[Truths, Truths]:
    """Theorems 6.1 and 7.1: where α* = 0, and where (failing that) α* = β."""
    _, β, μ, λ = model.symbols
    C1, C2, C3 = costs.symbols
    case_1 = β * (C1 - C2 * β / 2) <= C3 * μ  # with no fee, C₁ ≤ C₂β/2
    case_2 = (C3 == 0) & ((C2 == 0) | (C1 >= C2 * μ / λ * np.expm1(λ * β / μ)))  # noqa: SIM300
    return case_1, case_2


def _best_threshold(model: Model, costs: Costs) -> Array:
    """Result 6D and Theorem 10.2: the threshold that no rule beats, between the two end cases."""
    _, β, μ, λ = model.symbols
    C1, C2, _ = costs.symbols
    case_1, case_2 = _end_cases(model, costs)
    # A₁ = A₂. Here shifted_lambert_w(b, ratio) = b + 2 + W₋₁(−2(1 + ratio) e^(−2 − b)).
    α = μ / λ * shifted_lambert_w(λ * β / μ, np.divide(C1, C2) * (λ / μ))
    return np.where(case_1, 0, np.where(case_2, β, np.clip(α, 0, β)))


def _best_with_fee(model: Model, costs: Costs, without_fee: Array) -> Array:
    """Theorem 7.1."""
    _, β, μ, λ = model.symbols
    C3 = costs.delivery

    def excess(α: Array) -> Numbers:  # 0 where (β − α)(A₁ − A₂) = C₃λμ
        return C3 * λ - (β - α) / μ * Δ(replace(model, threshold=α), costs)

    return elementwise_root(excess, np.where(C3 > 0, 0, without_fee), without_fee)


def _best_for_target(model: Model, best: Array, a: Array) -> Array:
    """Result 7A."""
    _, β, μ, λ = model.symbols
    questions.within_reach(a, availability(replace(model, threshold=β)))  # 1 − e^(−λβ/μ)

    def surplus(α: Array) -> Numbers:  # 0 where F(0) = 1 − a
        log_F0 = -λ * α / μ - np.log1p(λ * (β - α) / μ)
        return np.log1p(-a) * _MARGIN - log_F0

    least_that_meets = elementwise_root(surplus, 0.0, β)
    return np.maximum(best, least_that_meets)


def _best_levels(costs: Costs, μ: Array, λ: Array) -> tuple[Array, Array]:
    """Theorem 7.2."""
    C1, C2, C3 = costs.symbols
    Q = np.sqrt(2 * C3 / (C2 / μ))
    α = μ / λ * np.log1p((C1 / C2 - Q) / (μ / λ + Q))  # ln[(C₁λ + C₂μ)/(C₂(μ + λQ))]
    β = positive_root(λ / μ / 2, 1, (C1 + C3 * λ) / C2)  # C₂(μβ + λβ²/2) = C₁μ + C₃λμ, over C₂μ
    return np.where(C1 > C2 * Q, α, 0), np.where(C1 > C2 * Q, α + Q, β)


def _best_tank_for_target(costs: Costs, μ: Array, λ: Array, a: Array) -> Model:
    """Result 7B."""
    odds = a / (1 - a) * _MARGIN
    raised = replace(costs, empty=costs.holding * μ / λ * odds)
    α, β = _best_levels(costs, μ, λ)
    α_raised, β_raised = _best_levels(raised, μ, λ)
    # With a threshold of 0, the odds of having stock are λβ/μ. Both levels rise with the price.
    β = np.maximum(β, np.where(α_raised > 0, β_raised, μ / λ * odds))
    return Model(capacity=β, threshold=np.maximum(α, α_raised), demand_rate=μ, visit_rate=λ)
