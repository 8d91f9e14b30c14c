"""Chapter 10: any pattern of visits."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, stats

import restock as rs
from tests.library.any_gaps import by_fractions, by_gamma_series
from tests.library.cases import (
    COSTS,
    EXAMPLE,
    PRICES,
    VILLAGE,
    decimal_logs,
    log_uniform,
    new_style_uniform,
    tank,
)
from tests.library.checks import assert_close, assert_mean


def answers(model, costs, gaps):
    cost = rs.average_cost(model, costs, gaps=gaps)
    return [cost, rs.availability(model, gaps=gaps), rs.delivery_rate(model, gaps=gaps)]


def test_a_log_gives_what_the_rule_gives_in_exact_fractions():
    for β, α, μ, log in decimal_logs(80):
        expected = by_fractions(β, α, μ, PRICES, log)
        assert_close(answers(tank(β, α, μ), PRICES, log), expected, note=(β, α, μ, log))


@pytest.mark.parametrize(
    "log", [[2, 3, 2, np.pi], [1.2345678, 2.7654322, 4], [np.e, np.pi, 0.0, 2**0.5], 2**0.5]
)
def test_a_short_log_with_no_common_unit_is_exact_too(log):
    expected = by_fractions(30, 10, 2.5, PRICES, np.ravel(log))
    assert_close(answers(tank(30, 10, 2.5), PRICES, log), expected)


def test_a_tiny_gap_does_not_blur_the_ties_of_the_others():
    assert_close(answers(VILLAGE, PRICES, [1e-10, 3, 5]), answers(VILLAGE, PRICES, [0, 3, 5]))


def test_a_log_keeps_its_ties_when_it_comes_from_dates_or_short_floats():
    log = np.random.default_rng(2).integers(0, 50, 2000) / 10
    for same in np.diff(np.cumsum([19_000.3, *log])), np.float32(log):
        assert_close(answers(VILLAGE, PRICES, same), answers(VILLAGE, PRICES, log))


def test_a_timetable_is_exact_at_both_ends_of_the_range():
    assert_close(answers(tank(200, 0.1, 1), PRICES, 0.1), [1.5 * 100.05 + 60 / 199.9, 1, 1 / 199.9])
    assert_close(answers(tank(0.1, 0, 1), PRICES, 100), [399.6 + 0.600075, 1e-3, 0.01])


@pytest.mark.parametrize(
    ("entries", "error"), [(20, 1e-3), (100, 1e-4), (1000, 1e-6), (100_000, 1e-6)]
)
def test_a_log_of_full_precision_floats_is_within_the_stated_error(entries, error, monkeypatch):
    """Floats that end in a few zero bits have an exact answer. Then we hide their unit."""
    log = np.rint(np.random.default_rng(entries).gamma(2, 1.25, entries) * 2**16) / 2**16
    curve = replace(VILLAGE, threshold=30 - 2.5 * (np.arange(530_001, 780_000, 6007) + 0.5) / 2**16)
    exact = rs.average_cost(curve, PRICES, gaps=log)
    monkeypatch.setattr("restock._gaps.kinds.common_unit", lambda _: None)
    assert_close(rs.average_cost(curve, PRICES, gaps=log), exact, rel=error)


@pytest.mark.parametrize(
    ("β", "α", "shape", "shift"),
    [
        (30, 15, 4, 0),
        (30, 29.999, 0.25, 0),
        (30, 0, 0.25, 0),
        (30, 9, 400, 0),
        (30, 25, 1, 2),  # the threshold is reached just as the first visit can come
        (30, 20, 1, 2),
        (30, 12, 0.5, 1),
        (0.0625, 0.03, 0.5, 0),
        (6250, 5, 2, 0),
    ],
)
def test_gamma_gaps_give_the_sum_of_gamma_distributions(β, α, shape, shift):
    scale = (2.5 - shift) / shape
    expected = by_gamma_series(β, α, 2.5, PRICES, shape, scale, shift)
    got = answers(tank(β, α, 2.5), PRICES, stats.gamma(shape, shift, scale))
    assert_close(got, expected, rel=1e-6)


def test_exponential_gaps_give_back_the_papers_results():
    rng = np.random.default_rng(3)
    for size in (0.01, 0.3, 5, 40, 1000):
        β, μ = log_uniform(rng, 1e-6, 1e6, 2)
        every = replace(tank(β, β * np.linspace(0, 1, 5), μ), visit_rate=size * μ / β)
        gaps, model = stats.expon(scale=β / μ / size), replace(every, threshold=0)
        costs = rs.Costs(empty=β * (0.6 + size**2), holding=1, delivery=1e-3 * β**2 / μ)
        assert_close(answers(every, costs, gaps), answers(every, costs, None), rel=1e-6)
        H = (rs.waiting_cost(model, costs, every.threshold, one) for one in (gaps, None))
        assert_close(*H)
        assert_close(*(rs.optimal_threshold(model, costs, one) for one in (gaps, None)), rel=1e-6)


@pytest.mark.parametrize(
    "gaps",
    [
        [0, 0, 1.5, 2, 9],
        stats.lognorm(1, scale=1.5),
        stats.pareto(2.2, scale=1.5),
        stats.uniform(1, 3),
        pytest.param(new_style_uniform(0, 6), id="new style"),
        stats.truncnorm(-7 / 1.2, np.inf, loc=7, scale=1.2),
        stats.poisson(2, loc=0.5),
        stats.zipf(3.5),
        stats.rv_discrete(values=([0.5, 3, 7], [0.5, 0.3, 0.2])),
        rs.delivery_count(replace(EXAMPLE, threshold=2)),
        rs.stationary(EXAMPLE),
    ],
    ids=lambda gaps: getattr(gaps, "dist", gaps).__class__.__name__,
)
def test_any_pattern_matches_simulation(gaps):
    paths = rs.simulate(VILLAGE, 30_000, paths=24, rng=4, gaps=gaps)
    parts = rs.Costs(empty=[1, 0, 0], holding=[0, 1, 0], delivery=[0, 0, 1])
    assert_mean(paths.average_cost(parts), rs.average_cost(VILLAGE, parts, gaps=gaps))


def test_a_distribution_on_whole_numbers_is_the_log_of_its_outcomes():
    for law, log in (
        (stats.binom(2, 0.5, loc=1.5), [1.5, 2.5, 2.5, 3.5]),
        (stats.randint(0, 3), range(3)),
    ):
        assert_close(answers(VILLAGE, PRICES, law), answers(VILLAGE, PRICES, log))


@pytest.mark.parametrize("gaps", [stats.weibull_min(0.7, scale=2), stats.pareto(1.1, scale=0.3)])
def test_waiting_cost_is_the_mean_cost_of_a_gap_over_its_mean_length(gaps):
    for x in (0, 3, 30):
        lasts, low = x / 2.5, gaps.support()[0]
        held = integrate.quad(lambda s, x=x: (x - 2.5 * s) * gaps.sf(s), 0, lasts, points=[low])[0]
        dry = gaps.mean() - integrate.quad(gaps.sf, 0, lasts, points=[low])[0]
        expected = (1.5 * held + 400 * dry) / gaps.mean()
        assert_close(rs.waiting_cost(VILLAGE, PRICES, x, gaps), expected, rel=1e-8)


def test_best_threshold_for_a_log_matches_brute_force_and_is_clear_of_ties():
    rng, kinds = np.random.default_rng(5), set()
    for β, _, μ, log in decimal_logs(80):
        fee = rng.choice([0, 1]) * β**2 / μ * log_uniform(rng, 1e-3, 1)
        costs = rs.Costs(empty=β * log_uniform(rng, 0.3, 100), holding=1, delivery=fee)
        best = rs.optimal_threshold(tank(β, 0, μ), costs, log)
        near = np.clip(best + β * np.array([-1e-4, 0, 1e-4]), 0, β)
        least = rs.average_cost(tank(β, np.linspace(0, β, 400), μ), costs, log).min()
        assert_close(rs.average_cost(tank(β, near, μ), costs, log), least, note=(β, μ, log, costs))
        kinds.add({0: "zero", β: "capacity"}.get(best, "interior"))
    assert len(kinds) == 3


@pytest.mark.parametrize("shape", [4, 0.25])
def test_at_the_best_threshold_waiting_costs_the_average(shape):
    gaps = stats.gamma(shape, scale=2.5 / shape)

    def surplus(α):
        cost = by_gamma_series(30, α, 2.5, PRICES, shape, 2.5 / shape)[0]
        return rs.waiting_cost(VILLAGE, PRICES, α, gaps) - cost

    best = rs.optimal_threshold(VILLAGE, PRICES, gaps)
    assert_close(best, optimize.brentq(surplus, best - 0.1, best + 0.1, xtol=1e-8), rel=1e-6)
    every = replace(VILLAGE, threshold=[best, *range(31)])
    assert rs.average_cost(every, PRICES, gaps).argmin() == 0


def test_thresholds_capacities_and_costs_broadcast():
    models, costs = tank(np.c_[[20, 30]], [0, 9, 20], 2.5), replace(PRICES, empty=[5, 50, 500])
    for gaps in [1, 2, 6], stats.gamma(2):
        one = tank(30, 9, 2.5), replace(PRICES, empty=50), gaps
        for function in rs.average_cost, rs.optimal_threshold:
            assert function(models, costs, gaps).shape == (2, 3)
            assert type(function(*one)) is float
            assert_close(function(models, costs, gaps)[1, 1], function(*one), rel=1e-7)
    assert rs.availability(tank(30, [], 2.5), 2).shape == (0,)


def test_a_log_may_be_any_sequence():
    log = [3, 0, 1, 7]
    kinds = (
        tuple(log),
        np.uint8(log),
        pd.Series(log, index=list("dcba")),
        pd.Series(log, dtype="Int64"),
    )
    for same in (*kinds, log * 25_000):
        assert_close(answers(VILLAGE, PRICES, same), answers(VILLAGE, PRICES, log))
    assert answers(VILLAGE, PRICES, [2.5]) == answers(VILLAGE, PRICES, 2.5)


DATES = pd.Series(pd.to_datetime(["2025-03-01", "2025-03-04", "2025-03-09"]))
CALLS = {
    "simulate": lambda gaps: rs.simulate(VILLAGE, 10, 1, gaps=gaps),
    "average_cost": lambda gaps: rs.average_cost(VILLAGE, PRICES, gaps),
    "availability": lambda gaps: rs.availability(VILLAGE, gaps),
    "delivery_rate": lambda gaps: rs.delivery_rate(VILLAGE, gaps),
    "optimal_threshold": lambda gaps: rs.optimal_threshold(VILLAGE, PRICES, gaps),
    "waiting_cost": lambda gaps: rs.waiting_cost(VILLAGE, PRICES, 1, gaps),
}


@pytest.mark.parametrize(
    ("gaps", "message"),
    [
        (DATES.diff().dt.days, r"NaN.*gaps\[1:\].*index 0"),
        (DATES.diff().dt.days.astype("Int64"), r"NaN.*gaps\[1:\].*index 0"),
        (DATES, "dates such as 2025-03-09.*np.diff"),
        (DATES.dt.tz_localize("UTC"), "dates.*np.diff"),
        ([date(2025, 3, 1), date(2025, 3, 4)], "dates.*np.diff"),
        (DATES.diff(), "timedeltas.*Divide"),
        ([timedelta(2)], "timedeltas.*Divide"),
        (timedelta(2), "timedeltas.*Divide"),
        ([2, -1], r"at least 0 \(sort.*-1.0 at index 1"),
        ([2, np.inf], "finite.*inf at index 1"),
        ([0, 0], "all zeros"),
        ([], "at least one entry"),
        ([[1, 2], [3, 4]], r"one column.*\(2, 2\)"),
        (pd.DataFrame({"gap": [1, 2]}), r"pick one column.*\(2, 1\)"),
        (["2025-03-01"], "text such as .2025-03-01.*dates.*np.diff"),
        (pd.Series(["1", "2"]), "text such as .2.*float"),
    ],
)
def test_a_faulty_log_gets_its_cause_and_its_fix(gaps, message):
    for call in CALLS.values():
        with pytest.raises((TypeError, ValueError), match=f"^gaps must.*{message}"):
            call(gaps)


@pytest.mark.parametrize("name", list(CALLS)[1:])
def test_what_has_no_answer_or_is_out_of_range_is_refused(name):
    for law in stats.pareto(1), stats.halfcauchy(), stats.zipf(1.5):
        with pytest.raises(ValueError, match=r"finite mean.*lighter tail"):
            CALLS[name](law)
    for gaps in 0.005, [130_000], stats.expon(scale=1e-9):
        with pytest.raises(
            ValueError, match=r"capacity / \(demand_rate \* mean gap\) must be from"
        ):
            CALLS[name](gaps)


def test_a_distribution_too_sharp_for_six_digits_is_refused():
    with pytest.raises(ValueError, match=r"smoother.*one number"):
        rs.delivery_rate(tank(10, 4, 1), stats.uniform(2 - 1e-9, 3e-9))


def test_waiting_cost_refuses_a_level_outside_the_tank():
    for x in -1, 11:
        with pytest.raises(ValueError, match=f"x must be .*, got {x}"):
            rs.waiting_cost(EXAMPLE, COSTS, x)


def test_a_huge_shortage_cost_gives_a_threshold_that_covers_the_longest_gap():
    """Rounding makes the average cost negative here, which must not prevent convergence."""
    model = rs.Model(capacity=18, threshold=0, demand_rate=1, visit_rate=1)
    gaps = [np.pi / 3, 2.0, 0.5**0.5]
    assert_close(rs.optimal_threshold(model, rs.Costs(empty=1e20, holding=1), gaps), 2)
