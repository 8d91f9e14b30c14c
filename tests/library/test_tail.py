"""Result 10C: a log with a tail."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import restock as rs
from tests.library.cases import PRICES, VILLAGE, tank
from tests.library.checks import assert_close, assert_mean, assert_share

DEAR = replace(PRICES, empty=40_000)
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
    """Draws from the law as the Result states it, with no grid."""
    n, k, gaps = len(log), len(log) // 5, np.sort(log)
    edge = gaps[n - k - 1]
    chosen = rng.integers(n, size=shape)
    tail = edge + rng.exponential(np.mean(gaps[n - k :] - edge), shape)
    return np.where(chosen < n - k, gaps[chosen], tail)


@every_log
def test_the_tail_is_exponential_beyond_the_edge_and_keeps_the_mean(log):
    law, T = rs.with_tail(log), by_definition(log, (400_000, 1), np.random.default_rng(1))
    assert_close(law.mean(), log.mean(), rel=1e-12)
    every_visit = replace(VILLAGE, threshold=30)
    assert_close(1 / rs.delivery_rate(every_visit, law), log.mean(), rel=1e-12)

    lasts = np.array([0.5, 2, log.max()])[: 2 if len(log) == 1000 else 3]
    share_empty = rs.waiting_cost(VILLAGE, rs.Costs(empty=1, holding=0), 2.5 * lasts, law)
    assert_mean(np.maximum(T - lasts, 0) / log.mean(), share_empty)


def test_the_far_tail_falls_at_the_rate_of_the_mean_excess():
    law = rs.with_tail([1, 1, 1, 1, 2, 2, 2, 2, 3, 5])  # the edge is 2, and so is the mean excess
    lasts = np.array([2, 4, 10, 30])
    excess = 2 * rs.waiting_cost(tank(30, 0, 1), rs.Costs(empty=1, holding=0), lasts, law)
    assert_close(excess, 0.2 * 2 * np.exp(-(lasts - 2) / 2), rel=1e-7)


@pytest.mark.parametrize("name", ["days", "unrounded"])
def test_the_formulas_agree_with_simulation(name):
    law = rs.with_tail(LOGS[name])
    paths = pickle.loads(pickle.dumps(rs.simulate(VILLAGE, 30_000, paths=24, rng=4, gaps=law)))
    parts = rs.Costs(empty=[1, 0, 0], holding=[0, 1, 0], delivery=[0, 0, 1])
    assert_mean(paths.average_cost(parts), rs.average_cost(VILLAGE, parts, law))
    assert np.diff(paths.visits()).max() > LOGS[name].max()


@pytest.mark.parametrize(
    "log", [2.5, [2.5] * 20, np.diff(np.cumsum([0.1] * 300)), [1, 6] * 52, [np.pi] * 5]
)
def test_a_timetable_is_left_as_it_is(log):
    law = rs.with_tail(log)
    assert law.support()[1] == pytest.approx(np.max(log), rel=1e-12)
    assert_close(rs.average_cost(VILLAGE, DEAR, law), rs.average_cost(VILLAGE, DEAR, log))
    assert_close(rs.optimal_threshold(VILLAGE, DEAR, law), rs.optimal_threshold(VILLAGE, DEAR, log))


@every_log
@pytest.mark.parametrize("unit", [86_400, 1 / 7, 1 / 365.25, np.pi * 1e-6])
def test_the_unit_of_time_does_not_matter(log, unit):
    def advice(unit):
        model, law = tank(30, 15, 2.5 / unit), rs.with_tail(log * unit)
        costs = rs.Costs(empty=40_000 / unit, holding=1.5 / unit, delivery=60)
        return rs.optimal_threshold(model, costs, law), unit * rs.average_cost(model, costs, law)

    (α, cost), (same_α, same_cost) = advice(unit), advice(1)
    assert α == pytest.approx(same_α, abs=0.01)
    assert_close(cost, same_cost, rel=1e-4)


def test_a_target_that_the_log_meets_too_easily_now_raises_the_threshold():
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
        ([1, 2, 3, 4], "at least 5 gaps for a tail, got 4"),
        ([2.5], "at least 5 gaps"),
        ([], "at least one entry"),
        ([1, 2, np.nan, 4, 5], "NaN"),
        ([1, 2, -3, 4, 5], "at least 0"),
        (["2026-01-03"] * 6, "log = np.diff"),
        (stats.gamma(2), "a sequence of gaps"),
    ],
)
def test_what_is_no_log_or_is_too_short_is_refused(log, message):
    with pytest.raises((rs.Refusal, TypeError), match=f"^log must.*{message}"):
        rs.with_tail(log)
