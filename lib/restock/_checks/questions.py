"""Check the arguments of each public function, so that the formulas contain no such checks."""

import numpy as np
from numpy.typing import ArrayLike

from restock._checks import inputs
from restock._checks.inputs import require
from restock._numerics.arrays import Array, Numbers, float_or_array
from restock._numerics.rounding import TINY
from restock.errors import Refusal
from restock.model import MOST_VISITS_A_TANK, Costs, Model, require_timed_range

_MIN_GAPS_PER_CAPACITY = 1e-4  # with fewer, the gaps are almost certainly in the wrong unit
_MAX_RATIO = 1e300  # leaves room below the largest float


def check_model(model: Model, **others: object) -> tuple[int, ...]:
    """Check the types of `model` and `costs`, and return the shape that all broadcast to."""
    inputs.instance("model", model, Model)
    if "costs" in others:
        inputs.instance("costs", others["costs"], Costs)
    return inputs.common_shape(model=model, **others)


def check_time(model: Model, t: ArrayLike) -> Numbers:
    check_model(model)
    require_timed_range(model)
    t = inputs.non_negative("t", t)
    check_model(model, t=t)
    return float_or_array(t)


def check_interval(
    model: Model, x: ArrayLike, t1: ArrayLike, t2: ArrayLike
) -> tuple[Array, Array, Array]:
    x = inputs.numbers("x", x, infinite=True)
    t1 = inputs.non_negative("t1", t1)
    t2 = inputs.non_negative("t2", t2)
    check_model(model, x=x, t1=t1, t2=t2)
    require("t2", t2, t2 >= t1, "at least t1 ({})", t1)
    require_timed_range(model)
    return x, t1, t2


def check_passage_levels(
    model: Model, to: ArrayLike, start: ArrayLike | None = None
) -> tuple[Numbers, Numbers]:
    check_model(model)
    β = model.capacity
    x = inputs.non_negative("to", to)
    y = β if start is None else inputs.non_negative("start", start)
    check_model(model, to=x, start=y)
    require("start", y, y <= β, "at most capacity ({})", β)
    require("to", x, x <= y, f"at most {'capacity' if start is None else 'start'} ({{}})", y)
    return float_or_array(x), float_or_array(y)


def require_tail(model: Model) -> None:
    check_model(model)
    can_be_refilled = model.visits_during(model.threshold) > TINY
    allowed = "greater than 0 (otherwise the time to the first stock-out is fixed, and has no tail)"
    require("threshold", model.threshold, can_be_refilled, allowed)


def require_single_inventory(model: Model) -> None:
    if check_model(model):
        raise Refusal(f"model must be a single inventory to simulate, got shape {model.shape}")


def check_mean_gap(model: Model, mean: float) -> None:
    if not np.isfinite(mean):
        raise Refusal(
            f"gaps must have a finite mean, got a distribution with mean {mean}. In the long run, "
            "the stock would always be empty. Use a distribution with a lighter tail, or a log of "
            "observed gaps."
        )
    low, high = _MIN_GAPS_PER_CAPACITY, MOST_VISITS_A_TANK
    size = model.capacity / model.demand_rate / mean
    allowed = f"from {low} to {high} (are the gaps in the time unit of demand_rate?)"
    require("capacity / (demand_rate * mean gap)", size, (low <= size) & (size <= high), allowed)


def check_target(min_availability: ArrayLike | None) -> Array:
    a = inputs.numbers("min_availability", 0 if min_availability is None else min_availability)
    allowed = "at least 0 and below 1 (a fraction of time, such as 0.999)"
    require("min_availability", a, (a >= 0) & (a < 1), allowed)
    return a


def require_reachable_target(a: Array, maximum: Numbers) -> None:
    allowed = "at most {}, which is the availability when the threshold equals the capacity"
    shown = np.floor(maximum * 1e12) / 1e12  # rounded down, so that this target can be met
    require("min_availability", a, a <= maximum, allowed, shown)


def check_policy_arguments(
    costs: Costs, β: ArrayLike | None, μ: ArrayLike, λ: ArrayLike, a: ArrayLike | None
) -> tuple[Array, Array, Array, Array]:
    """Return β, μ, λ and the service target as arrays. A capacity of None becomes NaN."""
    inputs.instance("costs", costs, Costs)
    a = check_target(a)
    β = np.array(np.nan) if β is None else inputs.positive("capacity", β)
    μ = inputs.positive("demand_rate", μ)
    λ = inputs.positive("visit_rate", λ)
    inputs.common_shape(costs=costs, capacity=β, demand_rate=μ, visit_rate=λ, min_availability=a)
    _require_finite_ratio("costs.empty * visit_rate", costs.empty, costs.holding, λ / μ)
    return β, μ, λ, a


def require_optimal_capacity(costs: Costs, μ: Array, λ: Array, a: Array) -> None:
    C1, C2, C3 = costs.symbols
    allowed = (
        "greater than 0 when no capacity is given (otherwise there is no optimal capacity: "
        "the average cost tends to 0 as the capacity grows)"
    )
    require("costs.holding", C2, C2 > 0, allowed)
    allowed = (
        "greater than 0 when no capacity, delivery cost or min_availability is given (otherwise "
        "there is no optimal capacity: the average cost tends to 0 as the capacity shrinks)"
    )
    require("costs.empty", C1, (C1 > 0) | (C3 > 0) | (a > 0), allowed)
    _require_finite_ratio("costs.delivery * visit_rate**2", C3 * λ, C2, λ / μ)


def _require_finite_ratio(name: str, cost: Numbers, holding: Numbers, factor: Numbers) -> None:
    ratio = np.divide(cost, holding) * factor
    fits = (ratio <= _MAX_RATIO) | (holding == 0)
    require(f"{name} / (costs.holding * demand_rate)", ratio, fits, "at most 1e300")
