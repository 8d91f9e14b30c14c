"""What each question needs of its arguments, kept apart so that the formulas stand alone."""

import numpy as np
from numpy.typing import ArrayLike

from restock._numerics import inputs
from restock._numerics.arrays import result
from restock._numerics.gaps import Gaps, GapsLike, read_gaps
from restock._numerics.inputs import Array, Numbers, require
from restock.model import Costs, Model, require_timed_range


def shape(model: Model, **others: object) -> tuple[int, ...]:
    """Refuse what is not a `Model`, or not `Costs`, or does not broadcast."""
    inputs.instance("model", model, Model)
    if "costs" in others:
        inputs.instance("costs", others["costs"], Costs)
    return inputs.common_shape(model=model, **others)


def time(model: Model, t: ArrayLike) -> Numbers:
    shape(model)
    require_timed_range(model)
    shape(model, t=(t := inputs.non_negative("t", t)))
    return result(t)


def window(model: Model, x: ArrayLike, t1: ArrayLike, t2: ArrayLike) -> tuple[Array, Array, Array]:
    x = inputs.numbers("x", x, infinite=True)
    t1, t2 = inputs.non_negative("t1", t1), inputs.non_negative("t2", t2)
    shape(model, x=x, t1=t1, t2=t2)
    require("t2", t2, t2 >= t1, "at least t1 ({})", t1)
    require_timed_range(model)
    return x, t1, t2


def descent(model: Model, to: ArrayLike, start: ArrayLike | None = None) -> tuple[Numbers, Numbers]:
    shape(model)
    x, β = inputs.non_negative("to", to), model.capacity
    y = β if start is None else inputs.non_negative("start", start)
    shape(model, to=x, start=y)
    require("start", y, y <= β, "at most capacity ({})", β)
    require("to", x, x <= y, f"at most {'capacity' if start is None else 'start'} ({{}})", y)
    return result(x), result(y)


def has_tail(model: Model) -> None:
    shape(model)
    rescues = model.visits_during(model.threshold) > 1e-300
    allowed = "greater than 0 for a tail, since no delivery otherwise comes in time"
    require("threshold", model.threshold, rescues, allowed)


def served_gaps(model: Model, gaps: GapsLike) -> Gaps:
    law = read_gaps(gaps)
    if not np.isfinite(law.mean):
        raise ValueError(
            f"gaps must have a finite mean, got a law with mean {law.mean}: in the long run the "
            "stock is always empty. Use a law with a lighter tail, or a log of observed gaps."
        )
    size = model.capacity / model.demand_rate / law.mean
    allowed = "from 0.0001 to 2000 (are the gaps in the time unit of demand_rate?)"
    require("capacity / (demand_rate * mean gap)", size, (size >= 1e-4) & (size <= 2000), allowed)
    return law


def choice(
    costs: Costs, β: ArrayLike | None, μ: ArrayLike, λ: ArrayLike, a: ArrayLike | None
) -> tuple[Array, Array, Array, Array]:
    """The givens of a best policy. A capacity that is still to be chosen comes back as NaN."""
    inputs.instance("costs", costs, Costs)
    a = inputs.numbers("min_availability", 0 if a is None else a)
    allowed = "at least 0 and below 1, since any stock is sometimes empty"
    require("min_availability", a, (a >= 0) & (a < 1), allowed)
    β = np.array(np.nan) if β is None else inputs.positive("capacity", β)
    μ, λ = inputs.positive("demand_rate", μ), inputs.positive("visit_rate", λ)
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
    ratio, name = np.divide(cost, holding) * factor, f"{name} / (costs.holding * demand_rate)"
    require(name, ratio, (ratio <= 1e300) | (holding == 0), "at most 1e300")
