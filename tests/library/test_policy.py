"""Theorem 6.1 and its extensions, against searches that know nothing of the theory."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.special import lambertw

import restock as rs
from tests.library.cases import COSTS, EXAMPLE, any_costs, any_model, log_uniform, setting
from tests.library.checks import assert_close

TANK, RATES = setting(EXAMPLE), {"demand_rate": 1, "visit_rate": 0.5}
GRID = np.linspace(0, 1, 41)


def inventories(seed, count, delivery):
    """Seeded models and costs from the whole range, as one Model and one Costs of arrays."""
    rng = np.random.default_rng(seed)
    models = [any_model(rng) for _ in range(count)]
    costs = [any_costs(rng, model, delivery and rng.uniform() < 0.8) for model in models]
    return (
        type(each[0])(**{name: [vars(one)[name] for one in each] for name in vars(each[0])})
        for each in (models, costs)
    )


def search(cost, low, high, rounds=9):
    """The lowest cost in each column's range, from finer and finer grids around the minimum."""
    for _ in range(rounds):
        points = np.minimum(low + np.multiply.outer(GRID, high - low), high)
        values = cost(points)
        best = values.argmin(axis=0)[None]
        low, high = (np.take_along_axis(points, np.clip(best + k, 0, 40), 0)[0] for k in (-1, 1))
    return values.min(axis=0)


def cheapest_threshold(model, costs, target=0):
    """The lowest cost that meets the target; infinite if nothing does."""

    def cost(threshold):
        trial = replace(model, threshold=threshold)
        meets = rs.stationary(trial).cdf(0) <= 1 - target
        return np.where(meets, rs.average_cost(trial, costs), np.inf)

    return search(cost, 0 * model.capacity, model.capacity)


def assert_cheapest(best, costs, found):
    """The search found nothing cheaper, and was fine enough to come close."""
    cost = rs.average_cost(best, costs)
    assert np.all(cost <= found * (1 + 1e-9))
    assert_close(found, cost, rel=1e-6)


@pytest.mark.parametrize(
    ("empty", "case"),
    [
        (0, "zero"),
        (5, "zero"),
        (5 + 1e-6, "interior"),
        (2 * np.expm1(5) - 1e-6, "interior"),
        (2 * np.expm1(5) + 1e-9, "capacity"),
        (1e9, "capacity"),
    ],
)
def test_theorem_6_1_has_three_cases(empty, case):
    costs = rs.Costs(empty=empty, holding=1)
    threshold = rs.optimal_policy(costs, **TANK).threshold
    assert rs.optimal_case(costs, **TANK) == case
    assert {0: "zero", 10: "capacity"}.get(threshold, "interior") == case


def test_theorem_6_1_matches_brute_force():
    model, costs = inventories(1, 400, delivery=False)
    assert set(rs.optimal_case(costs, **setting(model))) == {"zero", "interior", "capacity"}
    best = rs.optimal_policy(costs, **setting(model))
    assert_cheapest(best, costs, cheapest_threshold(model, costs))


def test_interior_threshold_is_where_a1_meets_a2():
    costs = rs.Costs(empty=np.linspace(6, 290, 20), holding=1)
    assert_close(*rs.slope_terms(rs.optimal_policy(costs, **TANK), costs))


def test_interior_threshold_is_the_lambert_w_formula():
    empty = np.linspace(6, 290, 20)
    expected = 10 + 2 * (2 + lambertw(-2 * (1 + empty / 2) * np.exp(-7), -1).real)
    assert_close(rs.optimal_policy(rs.Costs(empty=empty, holding=1), **TANK).threshold, expected)


def test_zero_costs_give_the_obvious_threshold():
    costs = rs.Costs(empty=[0, 0, 1, 0], holding=[0, 1, 0, 0], delivery=[0, 0, 0, 1])
    assert rs.optimal_policy(costs, **TANK).threshold.tolist() == [0, 0, 10, 0]


def test_threshold_with_a_delivery_cost_matches_brute_force():
    model, costs = inventories(2, 400, delivery=True)
    best = rs.optimal_policy(costs, **setting(model))
    assert_cheapest(best, costs, cheapest_threshold(model, costs))
    case = rs.optimal_case(costs, **setting(model))
    assert np.array_equal(case == "zero", best.threshold == 0)
    # An interior threshold can lie closer to the capacity than floats can show.
    assert np.all((best.threshold == model.capacity)[case == "capacity"])
    assert "capacity" not in case[costs.delivery > 0]


def test_a_delivery_cost_lowers_the_threshold_to_zero_at_the_stated_cost():
    price = 10 * (300 - 10 / 2)  # β(C₁ − C₂β/2)/μ
    costs = rs.Costs(empty=300, holding=1, delivery=[0, 1e-9, 7, price - 1e-6, price])
    threshold = rs.optimal_policy(costs, **TANK).threshold
    assert np.all(np.diff(threshold) < 0)
    assert (threshold[0], threshold[-1]) == (10, 0)


def test_no_delivery_cost_leaves_the_papers_results_unchanged():
    model, costs = inventories(3, 100, delivery=False)
    mixed = replace(costs, delivery=[[0], [1]])  # so that the code for delivery costs runs
    paper = rs.optimal_policy(costs, **setting(model))
    assert np.array_equal(rs.optimal_policy(mixed, **setting(model)).threshold[0], paper.threshold)
    assert rs.optimal_policy(costs, **setting(model), min_availability=0) == paper
    law = rs.stationary(model)
    expected = costs.empty * law.cdf(0) + costs.holding * law.mean()
    assert np.array_equal(rs.average_cost(model, mixed)[0], expected)


def test_constrained_optimum_matches_brute_force():
    model, costs = inventories(4, 400, delivery=True)
    rarest = np.minimum(model.visits_during(model.capacity), 25)
    target = -np.expm1(-rarest * np.random.default_rng(4).uniform(0.3, 1, 400))
    best = rs.optimal_policy(costs, **setting(model), min_availability=target)
    binds = best.threshold > rs.optimal_policy(costs, **setting(model)).threshold
    assert 40 < binds.sum() < 360
    assert np.all(rs.availability(best) >= target)
    assert_cheapest(best, costs, cheapest_threshold(model, costs, target))


@pytest.mark.parametrize("constrained", [False, True], ids=["free", "constrained"])
def test_joint_optimum_matches_brute_force(constrained):
    rng = np.random.default_rng(5)
    mu, lam, holding = log_uniform(rng, 1e-4, 1e4, (3, 60))
    empty, delivery = log_uniform(rng, 1e-4, 1e5, (2, 60)) * (
        np.arange(60) % [[7], [5]] != [[1], [0]]
    )
    empty = np.where(empty + delivery > 0, empty, 1) * holding * mu / lam
    costs = rs.Costs(empty=empty, holding=holding, delivery=delivery * holding * mu / lam**2)
    target = 1 - log_uniform(rng, 1e-6, 1, 60) if constrained else 0
    best = rs.optimal_policy(costs, demand_rate=mu, visit_rate=lam, min_availability=target)

    def cost(log_size):
        capacity = np.exp(log_size) * mu / lam
        tanks = rs.Model(capacity=capacity, threshold=0, demand_rate=mu, visit_rate=lam)
        return cheapest_threshold(tanks, costs, target)

    assert np.all(rs.availability(best) >= target)
    assert_cheapest(best, costs, search(cost, np.full(60, -12.0), np.full(60, 12.0), rounds=7))


def test_joint_optimum_costs_as_much_as_holding_a_full_tank():
    costs = rs.Costs(empty=np.c_[[0.1, 20, 1e6]], holding=3, delivery=[0, 0.01, 7, 1e5])
    best = rs.optimal_policy(costs, **RATES)
    assert_close(rs.average_cost(best, costs), 3 * best.capacity)


def test_joint_optimum_refills_at_every_visit_when_deliveries_are_free():
    best = rs.optimal_policy(COSTS, **RATES)
    assert best.threshold == best.capacity
    assert_close(best.capacity, 2 * np.log(11))


def test_joint_optimum_tends_to_the_economic_order_quantity():
    costs = rs.Costs(empty=900, holding=2, delivery=7)
    best = rs.optimal_policy(costs, demand_rate=30, visit_rate=1e12)
    assert_close(best.capacity, np.sqrt(2 * 7 * 30 / 2))


@pytest.mark.parametrize("target", [1e-20, 1e-8, 0.5, 1 - 1e-12])
def test_a_target_alone_gives_the_smallest_tank_that_meets_it(target):
    best = rs.optimal_policy(rs.Costs(empty=0, holding=1), **RATES, min_availability=target)
    assert_close([best.threshold, best.capacity], -2 * np.log1p(-target))


def test_the_highest_target_within_reach_is_accepted():
    model, costs = inventories(6, 200, delivery=True)
    highest = rs.availability(replace(model, threshold=model.capacity))
    target = np.minimum(highest, np.nextafter(1, 0))
    best = rs.optimal_policy(costs, **setting(model), min_availability=target)
    assert np.all(rs.availability(best) >= target)


def test_a_target_out_of_reach_is_refused_with_what_can_be_reached():
    with pytest.raises(ValueError, match=r"min_availability .* most 0\.993262053,.*got 0\.999"):
        rs.optimal_policy(COSTS, **TANK, min_availability=0.999)
    with pytest.raises(ValueError, match=r"at least 0 and below 1 .*, got 1\.0"):
        rs.optimal_policy(COSTS, **RATES, min_availability=1)


def test_costs_with_no_finite_optimum_are_refused_with_the_reason():
    with pytest.raises(ValueError, match=r"costs\.holding must be greater than 0.*grows"):
        rs.optimal_policy(rs.Costs(empty=20, holding=0), **RATES)
    with pytest.raises(ValueError, match=r"costs\.empty must be greater than 0.*shrinks"):
        rs.optimal_policy(rs.Costs(empty=0, holding=1), **RATES)


@pytest.mark.parametrize("capacity", [None, 3000])
def test_costs_too_far_apart_for_a_float_are_refused(capacity):
    with pytest.raises(ValueError, match=r"costs\.empty .* must be at most 1e300"):
        rs.optimal_policy(rs.Costs(empty=1e300, holding=1e-300), capacity=capacity, **RATES)
