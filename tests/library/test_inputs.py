"""Bad input is named and refused; good input of any kind just works."""

import inspect
import re
from dataclasses import FrozenInstanceError, replace
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import restock as rs
from tests.library.cases import COSTS, EXAMPLE, setting

LAW, PATHS = rs.first_passage(EXAMPLE), rs.simulate(EXAMPLE, 20, paths=3, rng=1)
NAN, INF = float("nan"), float("inf")
POSITIVE, NOT_NEGATIVE = [0, -1, NAN, INF], [-1, NAN, INF]


def policy(**given):
    return rs.optimal_policy(COSTS, **setting(EXAMPLE) | given)


def simulate(**given):
    return rs.simulate(EXAMPLE, **{"horizon": 20, "paths": 3} | given)


# A parameter's name, a call that takes it, and the numbers that it must refuse.
SINGLE = [
    ("horizon", lambda v: simulate(horizon=v), POSITIVE),
    ("start", lambda v: simulate(start=v), [*NOT_NEGATIVE, 11]),
    ("gaps", lambda v: simulate(gaps=v), POSITIVE),
]
ARRAYS = [
    ("capacity", lambda v: rs.availability(replace(EXAMPLE, threshold=0, capacity=v)), POSITIVE),
    ("threshold", lambda v: rs.availability(replace(EXAMPLE, threshold=v)), [*NOT_NEGATIVE, 11]),
    ("demand_rate", lambda v: rs.delivery_rate(replace(EXAMPLE, demand_rate=v)), POSITIVE),
    ("visit_rate", lambda v: rs.first_passage(replace(EXAMPLE, visit_rate=v)).sf(30), POSITIVE),
    ("empty", lambda v: rs.average_cost(EXAMPLE, replace(COSTS, empty=v)), NOT_NEGATIVE),
    ("holding", lambda v: rs.cycle_cost(EXAMPLE, replace(COSTS, holding=v)), NOT_NEGATIVE),
    ("delivery", lambda v: rs.cost_slope(EXAMPLE, replace(COSTS, delivery=v)), NOT_NEGATIVE),
    ("t", lambda v: rs.level(EXAMPLE, v).mean(), NOT_NEGATIVE),
    ("t", lambda v: rs.renewal_density(EXAMPLE, v), NOT_NEGATIVE),
    ("t", lambda v: rs.waiting_probability(EXAMPLE, v), NOT_NEGATIVE),
    ("to", lambda v: rs.first_passage(EXAMPLE, to=v).sf(30), [*NOT_NEGATIVE, 11]),
    ("to", lambda v: rs.first_passage(EXAMPLE, to=v, start=3).mean(), [4]),
    ("to", lambda v: rs.delivery_count(EXAMPLE, v).mean(), [*NOT_NEGATIVE, 11]),
    ("to", lambda v: rs.delivery_amount(EXAMPLE, v).mean(), [*NOT_NEGATIVE, 11]),
    ("start", lambda v: rs.first_passage(EXAMPLE, start=v).sf(30), [*NOT_NEGATIVE, 11]),
    ("x", lambda v: rs.stays_above(EXAMPLE, v, 8, 12), [NAN]),
    ("t1", lambda v: rs.stays_above(EXAMPLE, 0, v, 12), NOT_NEGATIVE),
    ("t2", lambda v: rs.stays_above(EXAMPLE, 9, 0.5, v), [*NOT_NEGATIVE, 0.25]),
    *(("x", method, [NAN]) for method in (LAW.cdf, LAW.sf, LAW.pdf, LAW.pmf)),
    ("capacity", lambda v: policy(capacity=v).threshold, POSITIVE),
    ("demand_rate", lambda v: policy(demand_rate=v).threshold, POSITIVE),
    ("demand_rate", lambda v: policy(capacity=None, demand_rate=v).capacity, POSITIVE),
    ("visit_rate", lambda v: policy(capacity=None, visit_rate=v).capacity, POSITIVE),
    ("t", PATHS.level, [*NOT_NEGATIVE, 21]),
    ("to", PATHS.first_passage, [*NOT_NEGATIVE, 11]),
    ("t1", lambda v: PATHS.minimum(v, 20), [*NOT_NEGATIVE, 21]),
    ("t2", lambda v: PATHS.minimum(0.5, v), [*NOT_NEGATIVE, 21, 0.25]),
]
PROBABILITIES = [
    ("q", LAW.ppf, [-0.5, 1.5, NAN, INF]),
    ("q", LAW.isf, [-0.5, 1.5, NAN, INF]),
    ("confidence", LAW.interval, [-0.5, 95, NAN, INF]),
    ("min_availability", lambda v: policy(min_availability=v), [-0.5, 1, 99, NAN, INF]),
]


def line_of_call(value):
    return f"line {value.__code__.co_firstlineno}" if inspect.isfunction(value) else None


def each(parameters):
    names = [f"{name}-{index}" for index, (name, _, _) in enumerate(parameters)]
    return pytest.mark.parametrize(("name", "call", "refused"), parameters, ids=names)


@each(SINGLE + ARRAYS + PROBABILITIES)
def test_a_meaningless_number_is_refused_with_its_name_and_value(name, call, refused):
    for value in refused:
        with pytest.raises(ValueError, match=rf"^{name} must be .+, got {float(value)}$"):
            call(value)


@each(SINGLE + ARRAYS + PROBABILITIES)
def test_what_is_not_a_number_is_refused_with_its_name_and_value(name, call, refused):
    for value in ("3", 1j, True, {}, [1, "a"], [1, [2, 3]], [1, None]):
        with pytest.raises(TypeError, match=rf"^{name} must be .+, got {re.escape(repr(value))}$"):
            call(value)


@each(ARRAYS)
def test_any_kind_of_number_or_array_works_and_is_not_modified(name, call, refused):
    floats = np.array([1.0, 3.0])
    expected, series = call(floats), pd.Series([1.0, 3.0], index=["b", "a"])
    kinds = [1, 3], (1, 3), np.float32([1, 3]), np.uint8([1, 3]), [Fraction(1), Decimal(3)], series
    for values in kinds:
        got = call(values)
        assert (type(got), got.dtype) == (np.ndarray, np.float64)
        assert np.array_equal(got, expected)
    assert np.array_equal(call(3), call(np.float32(3)))
    assert call([]).size == 0
    assert floats.tolist() == series.tolist() == [1, 3]
    assert floats.flags.writeable


def test_an_error_states_the_limit_and_the_place_in_an_array():
    with pytest.raises(ValueError, match=r"at most capacity \(10.0\), got 12.0 at index 1$"):
        replace(EXAMPLE, threshold=[4, 12])
    with pytest.raises(ValueError, match=r"t2 must be at least t1 \(8.0\), got 5.0$"):
        rs.stays_above(EXAMPLE, 0, 8, 5)


def test_missing_values_are_refused():
    with pytest.raises(ValueError, match=r"x must be a number, not NaN, got nan at index 1"):
        LAW.cdf(pd.Series([1, None], dtype="Float64"))


MORE_ARRAYS = [
    ("gaps", lambda v: rs.average_cost(EXAMPLE, COSTS, v), []),
    ("times", lambda v: rs.replay(EXAMPLE, v).level(0.5), []),
    ("x", lambda v: rs.waiting_cost(EXAMPLE, COSTS, v, gaps=2), []),
    ("min_availability", lambda v: rs.optimal_threshold(EXAMPLE, COSTS, 2, min_availability=v), []),
    ("t", PATHS.deliveries_by, []),
    ("to", PATHS.delivery_count, []),
]


@each(SINGLE + ARRAYS + PROBABILITIES + MORE_ARRAYS + [("rng", lambda v: simulate(rng=v), [])])
def test_a_mask_is_refused_wherever_it_hides(name, call, refused):
    masked = np.ma.masked_greater([0.6, 0.9], 0.7)
    for value in masked, masked.astype("float32"), masked[1], list(masked), [masked, masked]:
        with pytest.raises(TypeError, match=f"^{name} must be .*masked entries"):
            call(value)


@each(ARRAYS + MORE_ARRAYS)
def test_a_mask_that_hides_nothing_is_a_plain_array(name, call, refused):
    got = call(np.ma.array([0.6, 0.9], mask=False))
    assert not np.ma.isMaskedArray(got)
    assert np.array_equal(got, call([0.6, 0.9]))


TWO, THREE = [1, 2], [1, 2, 3]
PAIR = replace(EXAMPLE, threshold=TWO)


@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("visit_rate", lambda: replace(PAIR, visit_rate=THREE)),
        ("holding", lambda: rs.Costs(empty=TWO, holding=THREE)),
        ("t", lambda: rs.level(PAIR, THREE)),
        ("x", lambda: rs.level(EXAMPLE, TWO).cdf(THREE)),
        ("start", lambda: rs.first_passage(EXAMPLE, TWO, THREE)),
        ("t2", lambda: rs.stays_above(EXAMPLE, 0, TWO, THREE)),
        ("costs", lambda: rs.average_cost(PAIR, replace(COSTS, empty=THREE))),
        ("min_availability", lambda: policy(capacity=TWO, min_availability=[0, 0, 0])),
        ("visit_rate", lambda: policy(capacity=None, demand_rate=TWO, visit_rate=THREE)),
        ("t2", lambda: PATHS.minimum(TWO, THREE)),
        ("size", lambda: rs.stationary(PAIR).rvs(3)),
    ],
    ids=line_of_call,
)
def test_shapes_that_do_not_broadcast_are_named(name, call):
    with pytest.raises(ValueError, match=rf"must broadcast together.* {name} has shape \(3,\)"):
        call()


@pytest.mark.parametrize(
    ("error", "message", "call"),
    [
        (TypeError, "model must be a restock.Model, got 3", lambda: rs.level(3, EXAMPLE)),
        (TypeError, "model must be a restock.Model", lambda: rs.average_cost(COSTS, EXAMPLE)),
        (TypeError, "model must be a restock.Model", lambda: rs.first_passage(None)),
        (TypeError, "model must be a restock.Model", lambda: rs.stationary({})),
        (TypeError, "costs must be a restock.Costs, got 20", lambda: PATHS.average_cost(20)),
        (TypeError, "costs must be a", lambda: rs.optimal_policy(EXAMPLE, **setting(EXAMPLE))),
        (ValueError, "model must be a single inventory", lambda: rs.simulate(PAIR, 20)),
        (ValueError, "horizon must be a single number", lambda: simulate(horizon=TWO)),
        (ValueError, "paths must be an integer of at least 1, got 0", lambda: simulate(paths=0)),
        (TypeError, "paths must be an integer .*, got 2.5", lambda: simulate(paths=2.5)),
        (ValueError, "rng must be .*, got -1", lambda: simulate(rng=-1)),
        (TypeError, "rng must be .*, got 'a'", lambda: simulate(rng="a")),
        (ValueError, "gaps must be .*, got norm", lambda: simulate(gaps=stats.norm(5))),
        (ValueError, "gaps must be .*, got gamma", lambda: simulate(gaps=stats.gamma(TWO))),
        (TypeError, "gamma without its parameters", lambda: simulate(gaps=stats.gamma)),
        (ValueError, "path must be from 0 to 2, got 3", lambda: PATHS.visits(3)),
        (ValueError, "size must be an integer of at least 0, got -1", lambda: LAW.rvs(-1)),
        (ValueError, "size must include .* shape \\(2,\\)", lambda: rs.stationary(PAIR).rvs(1)),
        (TypeError, "rng or random_state, not both", lambda: LAW.rvs(2, 1, rng=1)),
        (ValueError, "atoms.* single .* shape \\(2,\\)", lambda: rs.stationary(PAIR).atoms()),
        (
            ValueError,
            "to list atoms",
            lambda: rs.delivery_count(replace(EXAMPLE, visit_rate=5)).atoms(),
        ),
    ],
    ids=line_of_call,
)
def test_other_mistakes_are_explained(error, message, call):
    with pytest.raises(error, match=message):
        call()


@pytest.mark.parametrize("visit_rate", [1e-14, 1e3])
def test_a_model_outside_the_accurate_range_is_refused_where_time_matters(visit_rate):
    model = replace(EXAMPLE, visit_rate=visit_rate)
    for call in (
        lambda: rs.level(model, 20),
        lambda: rs.first_passage(model).sf(20),
        lambda: rs.stays_above(model, 0, 20, 30),
    ):
        with pytest.raises(ValueError, match=r"visit_rate \* capacity / demand_rate must be from"):
            call()
    assert 0 < rs.stationary(model).mean() < 10


def test_a_model_is_frozen_and_keeps_its_own_copy():
    thresholds = np.array([1.0, 2.0])
    model = replace(EXAMPLE, threshold=thresholds)
    thresholds[0] = 99
    assert model == PAIR != EXAMPLE
    assert hash(model) == hash(PAIR)
    with pytest.raises(FrozenInstanceError):
        model.capacity = 1
    with pytest.raises(ValueError, match="read-only"):
        model.threshold[0] = 99
    with pytest.raises(TypeError, match="positional"):
        rs.Model(10, 4, 1, 0.5)


@pytest.mark.parametrize("error", [rs.Refusal, OverflowError])
def test_an_overflow_is_both_a_refusal_and_an_overflow_error(error):
    model = rs.Model(capacity=1e300, threshold=1e300, demand_rate=1e300, visit_rate=1)
    with pytest.raises(error, match="overflow"):
        rs.cycle_cost(model, rs.Costs(empty=1, holding=1e300))
