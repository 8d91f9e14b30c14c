"""Theorems 10.1 and 10.2: the optimal threshold, among thresholds and among all policies."""

from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from scipy import integrate, optimize, stats

import restock as rs


def inventories(case, count):
    """Random optimal policies for Poisson visits, in one case of Theorem 7.1, with their costs."""
    rng = np.random.default_rng(10)
    while count:
        β, μ, λ, C1, C2, C3 = np.exp(rng.uniform(-1, 1, 6)) * [6, 1, 0.5, 20, 1, 10]
        costs = rs.Costs(empty=C1, holding=C2, delivery=C3 * rng.integers(2))
        givens = {"capacity": β, "demand_rate": μ, "visit_rate": λ}
        if rs.optimal_case(costs, **givens) == case:
            count -= 1
            yield rs.optimal_policy(costs, **givens), costs


def least_excess(model, costs, rate):
    """The minimum mean of a cycle's cost minus `rate` times its length, by dynamic programming.

    `ahead` is the least mean still to come at the level x. A visit there may end the cycle or
    pass, whichever is better, so no form of rule is assumed.
    """
    (_, β, μ, λ), (C1, C2, C3) = model.symbols, costs.symbols

    def slope(x, ahead):
        return (C2 * x - rate + λ * (min(ahead[0], 0) - ahead[0])) / μ

    when_empty = (C1 - rate) / λ
    return C3 + integrate.solve_ivp(slope, (0, β), [when_empty], rtol=1e-10, atol=1e-10).y[0, -1]


@pytest.mark.parametrize("case", ["interior", "capacity"])
def test_no_rule_beats_the_threshold_for_poisson_visits(case):
    for best, costs in inventories(case, 10):
        least = rs.average_cost(best, costs)
        assert least_excess(best, costs, least * (1 - 1e-6)) > 0
        assert least_excess(best, costs, least * (1 + 1e-6)) < 0


def test_no_policy_beats_never_refilling_in_case_1():
    for best, costs in inventories("zero", 10):
        assert least_excess(best, costs, costs.empty) >= 0


def test_the_least_cost_has_a_closed_form():
    for best, costs in inventories("interior", 30):
        (α, β, μ, _), (_, C2, C3) = best.symbols, costs.symbols
        closed_form = C2 * (α + β) / 2 + C3 * μ / (β - α)
        assert rs.average_cost(best, costs) == pytest.approx(closed_form, rel=1e-9)


CHANCES = {1: Fraction(1, 5), 3: Fraction(4, 5)}


def gap_cost(x):
    """The mean cost of a gap from the level x, with μ = 1, C₁ = 20 and C₂ = 1."""
    return sum(
        chance * (Fraction(x**2 - max(x - gap, 0) ** 2, 2) + 20 * max(gap - x, 0))
        for gap, chance in CHANCES.items()
    )


def departures(passed):
    """For each level, the probability in a cycle that a visit leaves that stock."""
    chances = {6: Fraction(1)}
    for x in sorted(passed, reverse=True):
        chances[x] = sum(chance * chances.get(x + gap, 0) for gap, chance in CHANCES.items())
    return chances


def test_a_threshold_loses_in_the_two_point_example():
    m = sum(gap * chance for gap, chance in CHANCES.items())

    def cost(passed):
        chances = departures(passed)
        return sum(gap_cost(x) * chances[x] for x in chances) / (m * sum(chances.values()))

    # An idle visit at level 0 adds C₁ = 20 to the average, which cannot help.
    rules = [rule for size in range(6) for rule in combinations([5, 4, 3, 2, 1], size)]
    thresholds = [tuple(range(5, α, -1)) for α in range(6)]
    assert min(thresholds, key=cost) == (5, 4, 3)
    assert cost((5, 4, 3)) == Fraction(5419, 1664)
    assert min(map(cost, rules)) == cost((3,)) == Fraction(253, 78)

    assert [float(gap_cost(x)) for x in (6, 5, 4, 3, 2)] == [11.9, 9.3, 6.7, 4.1, 17.9]
    assert list(map(float, departures((5, 4, 3)).values())) == [1, 0.2, 0.04, 0.808]

    tank = rs.Model(capacity=6, threshold=2, demand_rate=1, visit_rate=1)
    costs, log = rs.Costs(empty=20, holding=1), [1, 3, 3, 3, 3]
    assert 2 <= rs.optimal_threshold(tank, costs, log) < 3
    assert rs.average_cost(tank, costs, log) == pytest.approx(5419 / 1664, rel=1e-12)


@pytest.mark.parametrize("fee", [0, 60])
@pytest.mark.parametrize("gaps", [2.5, [1, 6], stats.gamma(4, scale=2.5 / 4), None])
def test_waiting_costs_more_than_average_just_below_the_best_threshold(gaps, fee):
    """Case 3 of Theorem 10.1: H crosses C once where H decreases, at an optimal threshold."""
    costs = rs.Costs(empty=400, holding=1.5, delivery=fee)
    tank = rs.Model(capacity=30, threshold=0, demand_rate=2.5, visit_rate=0.4)

    def H_less_C(α):
        C = rs.average_cost(replace(tank, threshold=α), costs, gaps)
        return rs.waiting_cost(tank, costs, α, gaps) - C

    levels = np.linspace(0, 30, 61)
    bottom = levels[rs.waiting_cost(tank, costs, levels, gaps).argmin()]
    crossing = optimize.brentq(H_less_C, 0, bottom, xtol=1e-6)
    assert np.array_equal(H_less_C(levels) > 1e-9, levels < crossing)
    cost, *others = rs.average_cost(replace(tank, threshold=[crossing, *levels]), costs, gaps)
    assert cost <= min(others) * (1 + 1e-9)
