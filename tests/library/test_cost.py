"""Section 6: the cost of a cycle, the average cost and its slope."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

import restock as rs
from tests.library.cases import COSTS, EXAMPLE
from tests.library.checks import assert_close, assert_mean

PRICES = [COSTS, rs.Costs(empty=3, holding=0.2, delivery=7)]


@pytest.mark.parametrize("costs", PRICES)
def test_cycle_cost_is_the_mean_over_the_wait_for_a_visit(model, costs):
    beta, mu, lam = model.capacity, model.demand_rate, model.visit_rate

    def weighted(wait):
        length = model.drain_time + wait
        stocked = min(length, beta / mu)
        cost = costs.holding * stocked * (beta - mu * stocked / 2)
        return (
            (cost + costs.empty * (length - stocked) + costs.delivery) * lam * np.exp(-lam * wait)
        )

    dry = model.threshold / mu
    expected = quad(weighted, 0, dry)[0] + quad(weighted, dry, dry + 50 / lam)[0]
    assert_close(rs.cycle_cost(model, costs), expected)


def test_average_cost_is_the_printed_formula():
    alpha = np.linspace(0, 10, 21)
    q = np.exp(-alpha / 2)
    expected = (20 * q + 25 - alpha**2 / 4 + alpha + 2 * q - 2) / (1 + (10 - alpha) / 2)
    assert_close(rs.average_cost(replace(EXAMPLE, threshold=alpha), COSTS), expected)


def test_average_cost_matches_simulation(model):
    paths = rs.simulate(model, 3000 * model.mean_cycle, paths=40, rng=6)
    for costs in PRICES:
        assert_mean(paths.average_cost(costs), rs.average_cost(model, costs))


def test_a_delivery_cost_adds_its_price_times_the_delivery_rate():
    extra = rs.average_cost(EXAMPLE, replace(COSTS, delivery=7)) - rs.average_cost(EXAMPLE, COSTS)
    assert_close(extra, 7 / 8)


@pytest.mark.parametrize("costs", PRICES)
def test_cost_slope_is_the_derivative_of_the_average_cost(costs):
    alpha, h = np.linspace(0.5, 9.5, 10), 1e-3
    cost = rs.average_cost(replace(EXAMPLE, threshold=alpha + h * np.c_[[-2, -1, 1, 2]]), costs)
    difference = np.array([1, -8, 8, -1]) @ cost / (12 * h)
    assert_close(rs.cost_slope(replace(EXAMPLE, threshold=alpha), costs), difference)


def test_cost_slope_has_the_sign_of_a2_minus_a1():
    alpha = np.linspace(0, 700, 15)
    model = rs.Model(capacity=700, threshold=alpha, demand_rate=80, visit_rate=0.3)
    costs = rs.Costs(empty=900, holding=1.5)
    a1, a2 = rs.slope_terms(model, costs)
    factor = 0.3 * (700 - alpha) / (80 + 0.3 * (700 - alpha)) ** 2
    assert_close(rs.cost_slope(model, costs), factor * (a2 - a1))


def test_cost_is_flat_where_the_threshold_meets_the_capacity():
    assert rs.cost_slope(replace(EXAMPLE, threshold=10), COSTS) == 0


def test_zero_costs_cost_nothing(model):
    free = rs.Costs(empty=0, holding=0)
    assert rs.average_cost(model, free) == rs.cycle_cost(model, free) == 0
    assert rs.cost_slope(model, free) == 0


def test_costs_broadcast_against_models():
    models, costs = replace(EXAMPLE, threshold=[0, 4]), replace(COSTS, delivery=[[0], [7], [9]])
    for function in (rs.average_cost, rs.cycle_cost, rs.cost_slope):
        assert function(models, costs).shape == (3, 2)
        assert function(models, costs)[0, 1] == function(EXAMPLE, COSTS)
    assert [term.shape for term in rs.slope_terms(models, costs)] == [(3, 2), (3, 2)]
