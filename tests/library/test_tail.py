"""Result 10C: a log with a tail."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import restock as rs
from tests.library.cases import PRICES, VILLAGE, tank
from tests.library.checks import assert_close, assert_mean, assert_share

HIGH_SHORTAGE_COST = replace(PRICES, empty=40_000)
EXACT = stats.gamma(2, scale=1.25).rvs(54, random_state=1)
LOGS = {
    "days": np.ceil(EXACT),
    "days, with zeros": np.floor(EXACT),
    "minutes": np.diff(np.rint(1440 * EXACT.cumsum()) / 1440),
    "unrounded": EXACT,
    "one late visit": np.array([2.0] * 999 + [3]),
    "five": np.array([1.0, 2, 2, 3, 5]),
}
every_log = pytest.mark.parametrize("log", LOGS.values(), ids=list(LOGS))


def by_definition(log, shape, rng):
    """Draws from the distribution as the Result states it, with no grid."""
    T = rng.choice(log, shape)
    s = np.maximum(T - log.mean(), 0) / 3
    return T - s + s * rng.standard_exponential(shape)


def excess(values, probabilities, x):
    """E(T − x)⁺."""
    return np.maximum(values - x[:, None], 0) @ probabilities


def excess_with_tail(log, x):
    gaps = rs.with_tail(log)
    return excess(gaps.xk, gaps.pk, x)


@every_log
def test_the_tail_follows_its_definition_and_keeps_the_mean(log):
    gaps, T = rs.with_tail(log), by_definition(log, (400_000, 1), np.random.default_rng(1))
    assert_close(gaps.mean(), log.mean(), rel=1e-12)
    every_visit = replace(VILLAGE, threshold=30)
    assert_close(1 / rs.delivery_rate(every_visit, gaps), log.mean(), rel=1e-12)

    lasts = np.array([0.5, 2, log.max()])
    fraction_empty = rs.waiting_cost(VILLAGE, rs.Costs(empty=1, holding=0), 2.5 * lasts, gaps)
    assert_mean(np.maximum(T - lasts, 0) / log.mean(), fraction_empty)


def test_the_far_tail_is_that_of_the_longest_gap():
    x = np.array([7, 9, 15, 30, 60])
    exact = 0.1 * 2 * np.exp(-(x - 7) / 2)  # the mean is 3, so s = 2 and the tail starts at 7
    assert_close(excess_with_tail([1, 2, 2, 2, 2, 3, 3, 3, 3, 9], x), exact, rel=0.01)


@settings(max_examples=150, deadline=None, derandomize=True, database=None)
@given(
    st.lists(st.integers(0, 40) | st.floats(1e-3, 1e3), min_size=1, max_size=60).filter(any),
    st.sampled_from([1, 0.1, 1 / 1440, np.pi]),
)
def test_the_mean_is_kept_and_no_recorded_risk_is_lost(gaps, unit):
    log = unit * np.array(gaps, float)
    x = np.append(log, np.linspace(0, 2 * log.max(), 100))
    with_tail = excess_with_tail(log, x)
    assert_close(with_tail[len(log)], log.mean(), rel=1e-8)
    assert (with_tail >= excess(log, np.full(len(log), 1 / len(log)), x) - 1e-8 * log.mean()).all()


def test_one_long_gap_is_not_averaged_away():
    log = [2] * 49 + [10]
    alone, with_tail = (
        rs.optimal_threshold(VILLAGE, HIGH_SHORTAGE_COST, g) for g in (log, rs.with_tail(log))
    )
    assert alone == 22.5 < with_tail


@pytest.mark.parametrize(
    "log", [[1, 1, 1, 1, 3] * 10, [1, 2, 3] * 10, [7] * 46 + [8] * 7, [2.5] * 20, [1, 6] * 52]
)
@pytest.mark.parametrize("size", [1e-10, 1e-6])
def test_breaking_the_ties_changes_almost_nothing(log, size):
    untied = log + size * np.random.default_rng(1).normal(size=len(log))
    x = np.linspace(0, 2 * max(log), 200)
    assert excess_with_tail(untied, x) == pytest.approx(excess_with_tail(log, x), 5e-3, 1e-4)


def test_one_more_tied_gap_hardly_moves_the_threshold():
    log = [1, 1, 1, 1, 3] * 10
    before, after = (
        rs.optimal_threshold(VILLAGE, HIGH_SHORTAGE_COST, rs.with_tail(g)) for g in (log, [*log, 3])
    )
    assert after == pytest.approx(before, abs=0.2)


@pytest.mark.parametrize("decimals", [0, 15])
def test_a_million_gaps_get_a_short_list_of_long_gaps(decimals):
    log = stats.gamma(2, scale=1.25).rvs(10**6, random_state=1).round(decimals)
    gaps = rs.with_tail(log)
    assert_close(gaps.xk @ gaps.pk, log.mean(), rel=1e-9)
    assert np.sum(gaps.xk > log.mean()) < 1000


@pytest.mark.parametrize("name", ["days", "unrounded"])
def test_the_formulas_agree_with_simulation(name):
    gaps = rs.with_tail(LOGS[name])
    paths = pickle.loads(pickle.dumps(rs.simulate(VILLAGE, 30_000, paths=24, rng=4, gaps=gaps)))
    parts = rs.Costs(empty=[1, 0, 0], holding=[0, 1, 0], delivery=[0, 0, 1])
    assert_mean(paths.average_cost(parts), rs.average_cost(VILLAGE, parts, gaps))
    assert np.diff(paths.visits()).max() > LOGS[name].max()


@pytest.mark.parametrize(
    "log", [2.5, [2.5], [0.1] * 20, np.diff(np.cumsum([0.1] * 300)), [np.pi] * 5]
)
def test_a_timetable_is_left_as_it_is(log):
    gaps = rs.with_tail(log)
    assert gaps.support()[1] == pytest.approx(np.max(log), rel=1e-12)
    assert_close(
        rs.average_cost(VILLAGE, HIGH_SHORTAGE_COST, gaps),
        rs.average_cost(VILLAGE, HIGH_SHORTAGE_COST, log),
    )
    assert_close(
        rs.optimal_threshold(VILLAGE, HIGH_SHORTAGE_COST, gaps),
        rs.optimal_threshold(VILLAGE, HIGH_SHORTAGE_COST, log),
    )


@every_log
@pytest.mark.parametrize("unit", [86_400, 1 / 7, 1 / 365.25, np.pi * 1e-6])
def test_the_unit_of_time_does_not_matter(log, unit):
    def advice(unit):
        model, gaps = tank(30, 15, 2.5 / unit), rs.with_tail(log * unit)
        costs = rs.Costs(empty=40_000 / unit, holding=1.5 / unit, delivery=60)
        return rs.optimal_threshold(model, costs, gaps), unit * rs.average_cost(model, costs, gaps)

    (α, cost), (same_α, same_cost) = advice(unit), advice(1)
    assert α == pytest.approx(same_α, abs=0.01)
    assert_close(cost, same_cost, rel=1e-4)


def test_a_target_that_the_log_meets_too_easily_raises_the_threshold():
    log = LOGS["five"]
    plain, tailed = (
        rs.optimal_threshold(tank(100, 0, 2.5), PRICES, gaps, min_availability=[0.9999, 0.99999])
        for gaps in (log, rs.with_tail(log))
    )
    assert plain[0] == plain[1] < tailed[0] < tailed[1]


@pytest.mark.parametrize("n", [5, 50])
def test_the_next_gap_beats_all_n_before_it_one_time_in_n_plus_1(n):
    gaps = np.random.default_rng(1).lognormal(size=(40_000, n + 1))
    assert_share(gaps[:, -1] > gaps[:, :-1].max(axis=1), 1 / (n + 1))


@pytest.mark.parametrize(
    ("log", "message"),
    [
        ([], "at least one"),
        ([1, 2, np.nan, 4, 5], "NaN"),
        ([1, 2, -3, 4, 5], "at least 0"),
        (["2026-01-03"] * 6, "log = np.diff"),
        (stats.gamma(2), "a sequence of gaps"),
    ],
)
def test_what_is_not_a_log_is_refused(log, message):
    with pytest.raises((rs.Refusal, TypeError), match=f"^log must.*{message}"):
        rs.with_tail(log)
