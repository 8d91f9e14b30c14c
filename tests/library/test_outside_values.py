"""Numbers that others computed, and those that the book quotes for its running example."""

from dataclasses import replace

import pytest

import restock as rs
from tests.library.cases import COSTS, EXAMPLE, setting
from tests.library.checks import assert_close


@pytest.mark.parametrize(("gap", "value"), [(3, 0.8506387948964081), (2, 0.48613232538665047)])
def test_largest_gap_probability_matches_pyyellin(gap, value):
    """Yellin's C₀(x, 5): no gap of x in a Poisson process that expects 5 events."""
    model = rs.Model(capacity=gap, threshold=gap, demand_rate=1, visit_rate=1)
    assert_close(rs.first_passage(model).sf(5), value, rel=1e-13)


def test_cost_at_threshold_zero_matches_stockpyl():
    """EOQ with disruptions in stockpyl 1.0.2, at a disruption rate of 1e12."""
    model = rs.Model(capacity=700, threshold=0, demand_rate=1300, visit_rate=14)
    costs = rs.Costs(empty=6500, holding=0.225, delivery=8)
    assert round(rs.average_cost(model, costs), 6) == 843.905405


@pytest.mark.parametrize(("rate", "dead_time"), [(0.5, 6), (1e4, 2e-4)])
def test_delivery_rate_is_that_of_a_counter_with_dead_time(rate, dead_time):
    model = rs.Model(capacity=dead_time, threshold=0, demand_rate=1, visit_rate=rate)
    counted = rate / (1 + rate * dead_time)
    assert_close([rs.delivery_rate(model), rs.renewal_density(model, 100 * dead_time)], counted)


def test_running_example_has_the_quoted_values():
    best = rs.optimal_policy(COSTS, **setting(EXAMPLE))
    assert round(rs.stationary(EXAMPLE).cdf(0), 6) == 0.033834
    assert round(rs.stationary(EXAMPLE).mean(), 6) == 5.817668
    assert round(rs.first_passage(EXAMPLE).mean(), 6) == 57.112449
    assert round(rs.average_cost(EXAMPLE, COSTS), 6) == 6.494344
    assert round(best.threshold, 6) == 2.722816
    assert round(rs.average_cost(best, COSTS), 6) == 6.361408


def test_corrections_have_the_quoted_values():
    assert round(rs.first_passage(EXAMPLE, start=1).cdf(9.5), 6) == 0.606531
    assert round(rs.waiting_probability(EXAMPLE, 3), 3) == 0.223
    assert rs.level(EXAMPLE, 3).atoms() == {7: 1}


def test_joint_optimum_has_the_quoted_values():
    best = rs.optimal_policy(replace(COSTS, delivery=7), demand_rate=1, visit_rate=0.5)
    assert (round(best.threshold, 5), round(best.capacity, 5)) == (2.68659, 6.42825)
