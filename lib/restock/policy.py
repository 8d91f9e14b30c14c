"""Theorem 6.1 and its extensions: the optimal threshold and the optimal capacity."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from restock._checks import questions
from restock._gaps.reading import GapsLike
from restock._numerics.arrays import Array, Numbers, float_or_array, no_float_warnings
from restock._numerics.roots import elementwise_root
from restock._numerics.special import positive_root, shifted_lambert_w
from restock.cost import Δ
from restock.equilibrium import availability
from restock.model import Costs, Model
from restock.patterns import UNRESOLVED, Inventory, for_each_inventory

_MARGIN = 1 + 8e-15  # a few rounding errors, so that the computed availability meets the target


@no_float_warnings
def optimal_case(
    costs: Costs, *, capacity: ArrayLike, demand_rate: ArrayLike, visit_rate: ArrayLike
) -> str | NDArray[np.str_]:
    r"""Find which of the three cases of Theorem 6.1 holds.

    1. α* = 0 if :math:`\beta(C_1 - C_2\beta/2) \le C_3\mu`.
    2. Otherwise, α* = β if :math:`C_3 = 0` and
       :math:`C_1 \ge C_2\mu(e^{\lambda\beta/\mu} - 1)/\lambda`.
    3. Otherwise, α* lies strictly between 0 and β.

    Parameters
    ----------
    costs : Costs
        The shortage, holding and delivery costs.
    capacity : float or array_like
        β > 0, the stock after each delivery.
    demand_rate : float or array_like
        μ > 0, the rate at which the stock falls.
    visit_rate : float or array_like
        λ > 0, the rate of the Poisson process of visits.

    Returns
    -------
    str or ndarray of str
        ``"zero"`` in case 1, ``"capacity"`` in case 2, and ``"interior"`` in case 3.

    Examples
    --------
    >>> costs = Costs(empty=[4, 20, 300], holding=1)
    >>> optimal_case(costs, capacity=10, demand_rate=1, visit_rate=0.5).tolist()
    ['zero', 'interior', 'capacity']
    """
    β, μ, λ, _ = questions.check_policy_arguments(costs, capacity, demand_rate, visit_rate, None)
    case, _ = _three_cases(Model(capacity=β, threshold=0, demand_rate=μ, visit_rate=λ), costs)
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
    r"""Find the `Model` with the lowest average cost for Poisson visits, by Theorem 6.1.

    The optimal threshold α* is 0 or β in the first two cases of `optimal_case`. In case 3 it solves

    .. math:: (\beta - \alpha)(A_1 - A_2) = C_3\lambda\mu,

    where A₁ and A₂ are the `slope_terms`. The paper has no delivery cost (Theorem 7.1), no choice
    of capacity (Theorem 7.2) and no service target (Results 7A and 7B).

    Parameters
    ----------
    costs : Costs
        The shortage, holding and delivery costs.
    capacity : float or array_like, optional
        β > 0, the stock after each delivery. With the default, ``None``, the optimal capacity is
        found too. That needs a holding cost above 0.
    demand_rate : float or array_like
        μ > 0, the rate at which the stock falls.
    visit_rate : float or array_like
        λ > 0, the rate of the Poisson process of visits.
    min_availability : float or array_like, optional
        The service target: the smallest acceptable fraction of time that the stock is not
        empty. It must be at least 0 and below 1.

    Returns
    -------
    Model
        The optimal inventory. Its ``threshold`` is α*.

    Examples
    --------
    >>> costs = Costs(empty=20, holding=1)
    >>> best = optimal_policy(costs, capacity=10, demand_rate=1, visit_rate=0.5)
    >>> round(best.threshold, 6)
    2.722816
    >>> best = optimal_policy(Costs(empty=20, holding=1, delivery=7), demand_rate=1, visit_rate=0.5)
    >>> round(best.threshold, 5), round(best.capacity, 5)
    (2.68659, 6.42825)
    """
    β, μ, λ, a = questions.check_policy_arguments(
        costs, capacity, demand_rate, visit_rate, min_availability
    )
    if capacity is None:
        questions.require_optimal_capacity(costs, μ, λ, a)
        return _optimal_model_for_target(costs, μ, λ, a)
    model = Model(capacity=β, threshold=0, demand_rate=μ, visit_rate=λ)
    _, α = _three_cases(model, costs)
    if np.any(costs.delivery):
        α = _threshold_with_delivery_cost(model, costs, α)
    if min_availability is not None:
        α = _threshold_for_target(model, α, a)
    return replace(model, threshold=α)


@no_float_warnings
def optimal_threshold(
    model: Model,
    costs: Costs,
    gaps: GapsLike | None = None,
    *,
    min_availability: ArrayLike | None = None,
) -> Numbers:
    r"""Find the optimal threshold α* for any pattern of visits, by Theorem 10.1.

    In the theorem's first two cases, α* is 0 or β. Otherwise the `waiting_cost` H equals the
    `average_cost` C, at a point where H is decreasing:

    .. math:: H(\alpha^*) = C(\alpha^*)

    For a timetable or a log, a whole interval of thresholds is optimal. The result then lies inside
    that interval.

    Parameters
    ----------
    model : Model
        The inventory. Its own threshold does not affect the result.
    costs : Costs
        The shortage, holding and delivery costs.
    gaps : float, array_like or distribution, optional
        The independent times between visits. Give one number for a timetable, a sequence of
        observed gaps (each is equally likely), or a ``scipy.stats`` distribution. It replaces
        the model's `visit_rate`. The default, ``None``, means Poisson visits.
    min_availability : float or array_like, optional
        The service target: the smallest acceptable fraction of time that the stock is not
        empty. It must be at least 0 and below 1. If you round the result, round it up, so that
        it still meets the target.

    Returns
    -------
    float or ndarray
        The threshold with the lowest average cost, among those that meet any service target.

    Examples
    --------
    >>> model = Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
    >>> costs = Costs(empty=20, holding=1)
    >>> round(optimal_threshold(model, costs), 6), optimal_threshold(model, costs, gaps=[1, 2, 3])
    (2.722816, 1.5)
    >>> optimal_threshold(model, costs, gaps=[1, 2, 3], min_availability=0.999)
    2.5
    """
    a = questions.check_target(min_availability)
    zeros = np.zeros(questions.check_model(model, costs=costs, min_availability=a))
    _, β, μ, λ = model.symbols
    if gaps is None:
        best = optimal_policy(
            costs, capacity=β, demand_rate=μ, visit_rate=λ, min_availability=min_availability
        )
        return float_or_array(best.threshold + zeros)
    if min_availability is None:
        return for_each_inventory(Inventory.best_threshold, model, costs, gaps)
    max_availability = availability(replace(model, threshold=β), gaps)
    questions.require_reachable_target(a, max_availability + UNRESOLVED)
    return for_each_inventory(Inventory.best_for_targets, model, costs, gaps, a)


def _three_cases(model: Model, costs: Costs) -> tuple[NDArray[np.str_], Array]:
    """Theorems 6.1 and 7.1: the case that holds, and α* (in case 3, its value for C₃ = 0)."""
    _, β, μ, λ = model.symbols
    C1, C2, C3 = costs.symbols

    # Case 1: α* = 0. With no delivery cost, the condition is C₁ ≤ C₂β/2.
    case_1 = β * (C1 - C2 * β / 2) <= C3 * μ
    # Case 2: α* = β.
    case_2 = (C3 == 0) & ((C2 == 0) | (C1 >= C2 * μ / λ * np.expm1(λ * β / μ)))  # noqa: SIM300
    # Case 3: otherwise, α* is the only root of A₁ = A₂ between 0 and β.
    root = _interior_threshold(model, costs)

    case = np.where(case_1, "zero", np.where(case_2, "capacity", "interior"))
    α = np.where(case_1, 0, np.where(case_2, β, root))
    return case, α


def _interior_threshold(model: Model, costs: Costs) -> Array:
    """Result 6D and Theorem 10.2: the root of A₁ = A₂. In case 3, no other policy costs less."""
    _, β, μ, λ = model.symbols
    C1, C2, _ = costs.symbols
    # shifted_lambert_w(b, ratio) = b + 2 + W₋₁(−2(1 + ratio) e^(−2 − b))
    α = μ / λ * shifted_lambert_w(λ * β / μ, np.divide(C1, C2) * (λ / μ))
    return np.clip(α, 0, β)


def _threshold_with_delivery_cost(model: Model, costs: Costs, upper_bound: Array) -> Array:
    """Theorem 7.1: a delivery cost moves α* down from its value for C₃ = 0."""
    _, β, μ, λ = model.symbols
    C3 = costs.delivery

    def excess(α: Array) -> Numbers:  # 0 where (β − α)(A₁ − A₂) = C₃λμ
        return C3 * λ - (β - α) / μ * Δ(replace(model, threshold=α), costs)

    return elementwise_root(excess, np.where(C3 > 0, 0, upper_bound), upper_bound)


def _threshold_for_target(model: Model, best: Array, a: Array) -> Array:
    """Result 7A: the larger of α* and the smallest threshold with availability at least a."""
    _, β, μ, λ = model.symbols
    max_availability = availability(replace(model, threshold=β))  # 1 − e^(−λβ/μ)
    questions.require_reachable_target(a, max_availability)

    def surplus(α: Array) -> Numbers:  # 0 where F(0) = 1 − a
        log_F0 = -λ * α / μ - np.log1p(λ * (β - α) / μ)
        return np.log1p(-a) * _MARGIN - log_F0

    smallest_feasible = elementwise_root(surplus, 0.0, β)
    return np.maximum(best, smallest_feasible)


def _optimal_levels(costs: Costs, μ: Array, λ: Array) -> tuple[Array, Array]:
    """Theorem 7.2: the optimal threshold and capacity, when both can be chosen."""
    C1, C2, C3 = costs.symbols
    Q = np.sqrt(2 * C3 / (C2 / μ))
    α = μ / λ * np.log1p((C1 / C2 - Q) / (μ / λ + Q))  # ln[(C₁λ + C₂μ)/(C₂(μ + λQ))]
    β = positive_root(λ / μ / 2, 1, (C1 + C3 * λ) / C2)  # solves C₂(μβ + λβ²/2) = C₁μ + C₃λμ
    return np.where(C1 > C2 * Q, α, 0), np.where(C1 > C2 * Q, α + Q, β)


def _optimal_model_for_target(costs: Costs, μ: Array, λ: Array, a: Array) -> Model:
    """Result 7B: a service target a has the same effect as a higher shortage cost."""
    odds = a / (1 - a) * _MARGIN
    raised = replace(costs, empty=costs.holding * μ / λ * odds)
    α, β = _optimal_levels(costs, μ, λ)
    α_raised, β_raised = _optimal_levels(raised, μ, λ)
    # With a threshold of 0, the odds of being in stock are λβ/μ. Both levels increase with C₁.
    β = np.maximum(β, np.where(α_raised > 0, β_raised, μ / λ * odds))
    return Model(capacity=β, threshold=np.maximum(α, α_raised), demand_rate=μ, visit_rate=λ)
