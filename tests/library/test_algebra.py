"""The algebra of sections 5 and 6 and of the extension, derived again by sympy."""

import pytest
import sympy as sp
from sympy import exp, log

import restock as rs
from tests.library.checks import assert_close

alpha, beta, mu, lam, c1, c2, c3, x, wait = sp.symbols(
    "alpha beta mu lambda C1 C2 C3 x T", positive=True
)
K, q = mu + lam * (beta - alpha), exp(-lam * alpha / mu)
BELOW, ABOVE = mu * exp(lam * (x - alpha) / mu) / K, (mu + lam * (x - alpha)) / K
MEAN = (alpha * mu + lam * (beta**2 - alpha**2) / 2 - mu**2 * (1 - q) / lam) / K
HELD = (lam**2 * (beta**2 - alpha**2) + 2 * alpha * mu * lam + 2 * mu**2 * (q - 1)) / (2 * lam)
COST = (c1 * mu * q + c2 * HELD) / K
FULL_COST = COST + c3 * lam * mu / K
A1, A2 = (c1 * lam + c2 * mu) * q, c2 * (mu + lam * (beta - alpha) / 2)


def assert_same(left, right):
    assert sp.simplify(sp.expand(sp.together(left - right).as_numer_denom()[0])) == 0


def test_stationary_distribution_satisfies_equations_5_1_to_5_3():
    assert_same(mu * BELOW.diff(x), lam * BELOW)
    assert_same(mu * ABOVE.diff(x), lam * BELOW.subs(x, alpha))
    assert_same(BELOW.subs(x, alpha), mu / K)
    assert_same(ABOVE.subs(x, alpha), mu / K)
    assert_same(ABOVE.subs(x, beta), 1)


def test_stationary_mean_follows_from_the_law():
    below = sp.integrate(sp.expand(K * BELOW), (x, 0, alpha))
    assert_same(beta - (below + sp.integrate(K * ABOVE, (x, alpha, beta))) / K, MEAN)


def test_average_cost_follows_from_renewal_reward():
    length, density = (beta - alpha) / mu + wait, lam * exp(-lam * wait)
    in_time = c2 * sp.integrate(beta - mu * x, (x, 0, length))
    too_late = c1 * (wait - alpha / mu) + c2 * beta**2 / (2 * mu)
    cycle = sp.integrate(sp.expand(in_time * density), (wait, 0, alpha / mu))
    cycle += sp.integrate(sp.expand(too_late * density), (wait, alpha / mu, sp.oo))
    assert_same((cycle + c3) / length.subs(wait, 1 / lam), FULL_COST)


def test_average_cost_is_the_stationary_cost():
    assert_same(COST, c1 * BELOW.subs(x, 0) + c2 * MEAN)


def test_cost_slope_factors_into_a1_minus_a2():
    assert_same(COST.diff(alpha), -lam * (beta - alpha) * (A1 - A2) / K**2)


def test_the_cases_of_theorem_6_1_are_the_signs_of_a1_minus_a2_at_the_ends():
    assert_same((A1 - A2).subs(alpha, 0), lam * (c1 - c2 * beta / 2))
    bound = c2 * mu * (exp(lam * beta / mu) - 1) / lam
    assert_same((A1 - A2).subs(alpha, beta), lam * q.subs(alpha, beta) * (c1 - bound))


def test_a1_minus_a2_falls_wherever_it_is_not_negative():
    """So it has one root at most."""
    assert_same((A1 - A2).diff(alpha), -lam / mu * (A1 - A2 + c2 * K / 2))


def test_lambert_w_solves_a1_equals_a2():
    w = sp.Symbol("w", real=True)
    argument = -2 * (1 + c1 * lam / (c2 * mu)) * exp(-2 - lam * beta / mu)
    gap = (A1 - A2).subs(alpha, beta + mu / lam * (2 + w))
    assert_same(gap, c2 * mu / 2 * exp(-w) * (w * exp(w) - argument))


def test_a_delivery_cost_shifts_the_slope():
    scaled = K**2 * FULL_COST.diff(alpha) / lam
    assert_same(scaled, c3 * lam * mu - (beta - alpha) * (A1 - A2))
    assert_same(scaled.subs(alpha, 0), lam * (c3 * mu - beta * (c1 - c2 * beta / 2)))
    assert_same(scaled.subs(alpha, beta), c3 * lam * mu)


def test_the_slope_in_the_capacity_vanishes_where_the_cost_is_that_of_a_full_tank():
    assert_same(FULL_COST.diff(beta), lam / K * (c2 * beta - FULL_COST))


# The joint optimum, written with the economic order quantity in place of C₃.
ORDER = sp.Symbol("Q", positive=True)
BEST = mu / lam * log((c2 * mu + c1 * lam) / (c2 * (mu + lam * ORDER)))
POINT = {beta: 9, alpha: 3, mu: 2, lam: 0.7, c1: 30, c2: 1.5, c3: 4}
COSTS = rs.Costs(empty=30, holding=1.5, delivery=4)


@pytest.mark.parametrize("level", [alpha, beta], ids=str)
def test_closed_form_joint_optimum_is_stationary(level):
    slope = FULL_COST.diff(level).subs(c3, c2 * ORDER**2 / (2 * mu)).subs(beta, alpha + ORDER)
    assert_same(slope.subs(q, q.subs(alpha, BEST)), 0)


def test_closed_form_joint_optimum_at_threshold_zero_is_stationary_in_the_capacity():
    capacity = mu / lam * (sp.sqrt(1 + 2 * lam * (c1 + c3 * lam) / (c2 * mu)) - 1)
    assert_same(FULL_COST.subs(alpha, 0).diff(beta).subs(beta, capacity), 0)
    best = rs.optimal_policy(
        rs.Costs(empty=1, holding=1.5, delivery=4), demand_rate=2, visit_rate=0.7
    )
    assert_close([best.threshold, best.capacity], [0, capacity.subs(POINT | {c1: 1})])


def test_the_library_computes_these_expressions():
    model = rs.Model(capacity=9, threshold=3, demand_rate=2, visit_rate=0.7)
    best = rs.optimal_policy(COSTS, demand_rate=2, visit_rate=0.7)
    order = sp.sqrt(2 * c3 * mu / c2)
    for got, expression in [
        (rs.stationary(model).cdf(1), BELOW.subs(x, 1)),
        (rs.stationary(model).cdf(5), ABOVE.subs(x, 5)),
        (rs.stationary(model).mean(), MEAN),
        (rs.average_cost(model, COSTS), FULL_COST),
        (rs.cost_slope(model, COSTS), FULL_COST.diff(alpha)),
        *zip(rs.slope_terms(model, COSTS), (A1, A2), strict=True),
        (best.threshold, BEST.subs(ORDER, order)),
        (best.capacity - best.threshold, order),
    ]:
        assert_close(got, expression.subs(POINT), note=expression)
