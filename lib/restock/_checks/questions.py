"""What each question needs of its arguments, kept apart so that the formulas stand alone."""

import numpy as np
from numpy.typing import ArrayLike

from restock._checks import inputs
from restock._checks.inputs import require
from restock._numerics.arrays import Array, Numbers, float_or_array
from restock._numerics.rounding import TINY
from restock.errors import Refusal
from restock.model import MOST_VISITS_A_TANK, Costs, Model, require_timed_range

_FEWEST_GAPS_A_TANK = 1e-4  # with fewer, the gaps are all but surely in the wrong unit
_LARGEST_RATIO = 1e300  # leaves room below the largest float


def check_model(model: Model, **others: object) -> tuple[int, ...]:
    """The common shape. Refuse what is not a `Model`, or not `Costs`, or does not broadcast."""
    inputs.instance("model", model, Model)
    if "costs" in others:
        inputs.instance("costs", others["costs"], Costs)
    return inputs.common_shape(model=model, **others)


def time(model: Model, t: ArrayLike) -> Numbers:
    check_model(model)
    require_timed_range(model)
    t = inputs.non_negative("t", t)
    check_model(model, t=t)
    return float_or_array(t)


def window(model: Model, x: ArrayLike, t1: ArrayLike, t2: ArrayLike) -> tuple[Array, Array, Array]:
    x = inputs.numbers("x", x, infinite=True)
    t1 = inputs.non_negative("t1", t1)
    t2 = inputs.non_negative("t2", t2)
    check_model(model, x=x, t1=t1, t2=t2)
    require("t2", t2, t2 >= t1, "at least t1 ({})", t1)
    require_timed_range(model)
    return x, t1, t2


def passage_levels(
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


def has_tail(model: Model) -> None:
    check_model(model)
    rescues = model.visits_during(model.threshold) > TINY
    allowed = "greater than 0 for a tail, since no delivery otherwise comes in time"
    require("threshold", model.threshold, rescues, allowed)


def single_inventory(model: Model) -> None:
    if check_model(model):
        raise Refusal(f"model must be a single inventory to simulate, got shape {model.shape}")


def mean_gap(model: Model, mean: float) -> None:
    if not np.isfinite(mean):
        raise Refusal(
            f"gaps must have a finite mean, got a law with mean {mean}: in the long run the "
            "stock is always empty. Use a law with a lighter tail, or a log of observed gaps."
        )
    least, most = _FEWEST_GAPS_A_TANK, MOST_VISITS_A_TANK
    size = model.capacity / model.demand_rate / mean
    allowed = f"from {least} to {most} (are the gaps in the time unit of demand_rate?)"
    require("capacity / (demand_rate * mean gap)", size, (least <= size) & (size <= most), allowed)


def target(min_availability: ArrayLike | None) -> Array:
    a = inputs.numbers("min_availability", 0 if min_availability is None else min_availability)
    allowed = "at least 0 and below 1 (a share of time, such as 0.999)"
    require("min_availability", a, (a >= 0) & (a < 1), allowed)
    return a


def within_reach(a: Array, most: Numbers) -> None:
    allowed = "at most {}, which this capacity reaches with threshold = capacity"
    shown = np.floor(most * 1e12) / 1e12  # 12 decimals, rounded down so that they can be met
    require("min_availability", a, a <= most, allowed, shown)


def policy_givens(
    costs: Costs, β: ArrayLike | None, μ: ArrayLike, λ: ArrayLike, a: ArrayLike | None
) -> tuple[Array, Array, Array, Array]:
    """A capacity that is still to be chosen comes back as NaN."""
    inputs.instance("costs", costs, Costs)
    a = target(a)
    β = np.array(np.nan) if β is None else inputs.positive("capacity", β)
    μ = inputs.positive("demand_rate", μ)
    λ = inputs.positive("visit_rate", λ)
    inputs.common_shape(costs=costs, capacity=β, demand_rate=μ, visit_rate=λ, min_availability=a)
    _per_holding("costs.empty * visit_rate", costs.empty, costs.holding, λ / μ)
    return β, μ, λ, a


def has_best_capacity(costs: Costs, μ: Array, λ: Array, a: Array) -> None:
    C1, C2, C3 = costs.symbols
    allowed = (
        "greater than 0 when no capacity is given (a larger tank is otherwise never dearer, "
        "and the cost tends to 0 as it grows)"
    )
    require("costs.holding", C2, C2 > 0, allowed)
    allowed = (
        "greater than 0 when no capacity, delivery cost or min_availability is given (a smaller "
        "tank is otherwise always cheaper, and the cost tends to 0 as it shrinks)"
    )
    require("costs.empty", C1, (C1 > 0) | (C3 > 0) | (a > 0), allowed)
    _per_holding("costs.delivery * visit_rate**2", C3 * λ, C2, λ / μ)


def _per_holding(name: str, cost: Numbers, holding: Numbers, factor: Numbers) -> None:
    ratio = np.divide(cost, holding) * factor
    fits = (ratio <= _LARGEST_RATIO) | (holding == 0)
    require(f"{name} / (costs.holding * demand_rate)", ratio, fits, "at most 1e300")
