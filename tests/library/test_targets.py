"""The cheapest threshold that meets a service target, for any gaps."""

import re
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

import restock as rs
from tests.library.any_gaps import by_fractions, by_gamma_series
from tests.library.cases import PRICES, VILLAGE, decimal_logs, setting, tank
from tests.library.checks import assert_close

CHEAP = rs.Costs(empty=40, holding=1.5, delivery=60)  # so that most targets raise the threshold


def best(target, gaps, model=VILLAGE, costs=CHEAP):
    return rs.optimal_threshold(model, costs, gaps, min_availability=target)


def assert_cheapest_of(thresholds, β, μ, costs, log):
    """Each step's own availability is a target, and so are the values just beside it."""
    cost, served, _ = np.transpose([by_fractions(β, α, μ, costs, log) for α in thresholds])
    targets = np.unique([served, served - 1e-9, served + 1e-9])
    targets = targets[(targets >= 0) & (targets <= served.max()) & (targets < 1)]
    for target, α in zip(targets, best(targets, log, tank(β, 0, μ), costs), strict=True):
        our_cost, our_served, _ = by_fractions(β, α, μ, costs, log)
        assert our_served >= target, (β, μ, log, target)
        assert_close(our_cost, cost[served >= target].min(), note=(β, μ, log, target))


def test_a_log_with_steps_and_ties_gets_the_cheapest_step_that_meets_the_target():
    rng = np.random.default_rng(1)
    for β, _, μ, log in decimal_logs(16):
        costs = rs.Costs(empty=β * rng.choice([0.3, 1, 5]), holding=1, delivery=0.05 * β**2 / μ)
        step = μ * np.gcd.reduce(np.rint(np.multiply(log, 100)).astype(int)) / 100
        assert_cheapest_of([0, *np.arange(β, 0, -step).round(9)], β, μ, costs, log)


@pytest.mark.parametrize("log", [[np.e, np.pi], [2**0.5, 0, 7.0], [5**0.5]])
def test_a_log_with_no_common_unit_does_too(log):
    sums = np.add.outer(np.arange(10) * log[0], np.arange(10) * log[-1])
    levels = np.unique((30 - 2.5 * sums[sums < 12]).round(6))
    assert_cheapest_of([0, 30, *(levels[1:] + levels[:-1]) / 2], 30, 2.5, CHEAP, log)


@pytest.mark.parametrize(("shape", "target"), [(4, 0.999), (4, 0.99999), (0.25, 0.83)])
def test_gamma_gaps_meet_a_binding_target_exactly(shape, target):
    def surplus(α):
        return by_gamma_series(30, α, 2.5, CHEAP, shape, 2.5 / shape)[1] - target

    gaps = stats.gamma(shape, scale=2.5 / shape)
    α = best(target, gaps)
    assert α > best(None, gaps)
    assert_close(α, optimize.brentq(surplus, α - 0.1, α + 0.1, xtol=1e-9), rel=1e-6)


def test_poisson_visits_give_what_optimal_policy_gives():
    targets = [0, 0.5, 0.9, 0.99]
    expected = rs.optimal_policy(CHEAP, **setting(VILLAGE), min_availability=targets).threshold
    assert_close(best(targets, None), expected)
    assert_close(best(targets, stats.expon(scale=2.5)), expected, rel=1e-6)


LONG_LOG = np.random.default_rng(2).gamma(1, 2.5, 60)
PATTERNS = {
    "timetable": 2.5,
    "days": LONG_LOG.round(),
    "seconds": np.rint(LONG_LOG * 86_400) / 86_400,
    "floats": LONG_LOG,
    "lognormal": stats.lognorm(0.6, scale=2),
    "whole": stats.poisson(2.5),
}


@pytest.mark.parametrize("gaps", PATTERNS.values(), ids=list(PATTERNS))
def test_the_library_agrees_that_its_answer_meets_the_target(gaps):
    targets = np.linspace(0.96, 0.995, 3)
    advised = replace(VILLAGE, threshold=best(targets, gaps))
    for α, target in zip(advised.threshold, targets, strict=True):
        assert rs.availability(replace(VILLAGE, threshold=α), gaps) >= target


def test_a_target_that_does_not_bind_changes_nothing():
    for gaps in PATTERNS.values():
        assert best(0.5, gaps, costs=PRICES) == best(None, gaps, costs=PRICES)


@pytest.mark.parametrize("gaps", [None, 15, [1, 20], stats.gamma(0.25, scale=10)])
def test_a_target_out_of_reach_is_told_the_most_that_can_be_met(gaps):
    pattern = r"min_availability must be at most (\S+), .*capacity.* got 0.999"
    with pytest.raises(ValueError, match=pattern) as refusal:
        best(0.999, gaps)
    most = float(re.match(pattern, str(refusal.value))[1])
    assert_close(most, rs.availability(replace(VILLAGE, threshold=30), gaps))
    assert_close(rs.availability(replace(VILLAGE, threshold=best(most, gaps)), gaps), most)


@pytest.mark.parametrize("target", [-0.1, 1, 99, np.nan, "high"])
def test_a_target_must_be_a_fraction(target):
    with pytest.raises((TypeError, ValueError), match=r"^min_availability must be"):
        best(target, [1, 2])


def test_targets_broadcast_with_models():
    models, targets = tank(np.c_[[20, 30]], 0, 2.5), [0.5, 0.95, 0.99]
    for gaps in None, [1, 2, 6]:
        table = best(targets, gaps, models)
        assert table.shape == (2, 3)
        assert table[1, 1] == best(0.95, gaps, replace(VILLAGE, visit_rate=1))
