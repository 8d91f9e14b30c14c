"""Section 5: the stationary distribution."""

from dataclasses import replace

import numpy as np
from scipy.integrate import solve_ivp

import restock as rs
from tests.library.cases import EXAMPLE
from tests.library.checks import assert_close, assert_mean, assert_share, integral


def test_stationary_law_solves_equations_5_1_and_5_2(model):
    """Integrate μF′ = λF(min(x, α)) numerically from 0, and scale it so that F(β) = 1."""

    def slope(x, f):
        return model.visit_rate / model.demand_rate * f

    below = np.linspace(0, model.threshold, 7)
    solved = solve_ivp(slope, (0, model.capacity), [1], dense_output=True, rtol=1e-12, atol=0).sol
    above, at_threshold = np.linspace(model.threshold, model.capacity, 7), solved(model.threshold)
    line = at_threshold + slope(model.threshold, at_threshold) * (above - model.threshold)
    expected = np.append(solved(below), line) / line[-1]
    assert_close(rs.stationary(model).cdf(np.append(below, above)), expected)


def test_equation_5_3_is_the_limit_of_lemma_2_1(model):
    late = rs.waiting_probability(model, 20 * model.mean_cycle)
    assert_close(rs.stationary(model).cdf(model.threshold), late, rel=1e-3)
    share_of_a_cycle_spent_waiting = 1 / model.visit_rate / model.mean_cycle
    assert_close(rs.stationary(model).cdf(model.threshold), share_of_a_cycle_spent_waiting)


def test_stationary_mean_is_the_integral_of_the_survival_function(model):
    law = rs.stationary(model)
    assert_close(law.mean(), integral(law.sf, 0, model.capacity, [model.threshold]))


def test_stationary_law_matches_simulation(model):
    end = 60 * model.mean_cycle
    law, levels = rs.stationary(model), rs.simulate(model, end, paths=20_000, rng=1).level(end)
    x = np.linspace(0, model.capacity, 9)
    assert_share(levels[:, None] <= x, law.cdf(x))
    assert_mean(levels, law.mean())


def test_availability_is_the_fraction_of_demand_served(model):
    """In a cycle the demand served is the amount delivered at its end."""
    wait = integral(lambda v: np.exp(-model.visit_rate * v), 0, model.threshold / model.demand_rate)
    assert_close(rs.availability(model), (model.drain_time + wait) / model.mean_cycle)


def test_availability_rises_with_the_threshold_to_its_bound():
    shares = rs.availability(replace(EXAMPLE, threshold=np.linspace(0, 10, 101)))
    assert np.all(np.diff(shares) > 0)
    assert_close(shares[[0, -1]], [5 / 6, 1 - np.exp(-5)])


def test_delivery_rate_matches_simulation():
    counted = rs.Costs(empty=0, holding=0, delivery=1)
    rates = rs.simulate(EXAMPLE, 20_000, paths=50, rng=5).average_cost(counted)
    assert_mean(rates, rs.delivery_rate(EXAMPLE))
