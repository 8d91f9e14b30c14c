"""The advice of Chapter 10, and each rate and number in its prose, measured on the village."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy import stats

import restock as rs
from tests.book.chapters import CHAPTERS, text_of

pytestmark = pytest.mark.chapter("10-any-visits")

TEXT = text_of("10-any-visits")
TANK = rs.Model(capacity=30, threshold=0, demand_rate=2.5, visit_rate=0.4)
PRICES = rs.Costs(empty=400, holding=1.5, delivery=60)
SHAPES = {"regular": 4, "Poisson": 1, "bursty": 0.25}
PATTERNS = {name: stats.gamma(shape, scale=2.5 / shape) for name, shape in SHAPES.items()}
TRIALS = np.linspace(0, 30, 61)


def cost(α, gaps):
    return rs.average_cost(replace(TANK, threshold=α), PRICES, gaps)


def best(gaps):
    return rs.optimal_threshold(TANK, PRICES, gaps)


def replayed(α, log):
    return rs.replay(replace(TANK, threshold=α), np.cumsum(log)).average_cost(PRICES)[0]


def logs(name, length, count=300):
    """Kept to a quarter of a day, as in Figure 10.4."""
    times = PATTERNS[name].rvs((count, length), random_state=1).cumsum(axis=1)
    return np.diff(np.ceil(4 * times), prepend=0) / 4


@cache
def advised(name, length):
    return np.array([best(log) for log in logs(name, length)])


def assuming_poisson(name, length):
    rates = 1 / logs(name, length).mean(axis=1)
    return rs.optimal_threshold(replace(TANK, visit_rate=rates), PRICES)


def loss(thresholds, name):
    """In percent of the least cost, on average."""
    return 100 * (
        cost(thresholds, PATTERNS[name]).mean() / cost(best(PATTERNS[name]), PATTERNS[name]) - 1
    )


def test_fifty_gaps_give_a_good_threshold_under_all_three_patterns():
    by_log = {name: loss(advised(name, 50), name) for name in PATTERNS}
    by_mean = {name: loss(assuming_poisson(name, 50), name) for name in PATTERNS}
    (cell,) = (one for one in CHAPTERS["10-any-visits"].cells if one.id == "length-in-percent")
    printed = re.findall(r"(\d+)%", cell.outputs[0].text)
    with_more_logs = [one[name] for name in PATTERNS for one in (by_log, by_mean)]
    assert list(map(float, printed)) == pytest.approx(with_more_logs, abs=1.5)
    for quoted in f"{max(by_log.values()):.0f}", printed[1], printed[5]:
        assert f" {quoted}%" in TEXT


@pytest.mark.parametrize("name", PATTERNS)
def test_ten_tankfuls_give_a_good_threshold_for_a_larger_tank(name):
    large = replace(TANK, capacity=125)  # it lasts 20 gaps
    chosen = [rs.optimal_threshold(large, PRICES, log) for log in logs(name, 200, count=40)]
    thresholds = [rs.optimal_threshold(large, PRICES, PATTERNS[name]), *chosen]
    least, *paid = rs.average_cost(replace(large, threshold=thresholds), PRICES, PATTERNS[name])
    assert np.mean(paid) < 1.02 * least


def test_assuming_poisson_visits_wins_by_less_and_less_if_right_and_keeps_losing_if_wrong():
    leads = [
        loss(advised("Poisson", length), "Poisson")
        - loss(assuming_poisson("Poisson", length), "Poisson")
        for length in (5, 50, 200)
    ]
    assert leads[0] > leads[1] > leads[2] > 0
    assert loss(assuming_poisson("regular", 2000), "regular") > 15
    assert loss(assuming_poisson("bursty", 2000), "bursty") > 7


@pytest.mark.parametrize("gaps", [*PATTERNS.values(), 2.5, [1, 6]])
def test_availability_rises_with_the_threshold_and_so_does_cost_beyond_the_best(gaps):
    assert np.diff(rs.availability(replace(TANK, threshold=TRIALS), gaps)).min() > -1e-7
    assert np.diff(cost(np.linspace(best(gaps), 30, 40), gaps)).min() > -1e-5


@pytest.mark.parametrize("name", PATTERNS)
def test_hindsight_is_worse_than_the_advice_for_independent_gaps(name):
    trials = TRIALS[::2]
    hindsight = []
    for log in logs(name, 50)[:100]:
        costs = np.array([replayed(α, log) for α in trials])
        hindsight.append(np.median(trials[costs == costs.min()]))
    assert loss(hindsight, name) > loss(advised(name, 50)[:100], name)


def test_the_second_crossing_is_on_the_rising_side():
    regular = PATTERNS["regular"]
    assert f"α\\* = {best(regular):.2f}" in TEXT
    levels = np.linspace(0, 29.9, 300)
    H = rs.waiting_cost(TANK, PRICES, levels, regular)
    first, second = np.flatnonzero(np.diff(cost(best(regular), regular) < H))
    assert first < H.argmin() < second


def test_the_timetable_has_a_whole_step_of_best_thresholds():
    below, *step, above = cost([4.999, 5, 8, 11.249, 11.25], 2.5)
    assert step == pytest.approx([cost(best(2.5), 2.5)] * 3)
    assert min(below, above) > step[0] + 0.1


def test_two_visits_a_week_get_a_wrong_cost_but_a_good_threshold():
    log = [1, 6] * 52
    α = best(log)
    assert (round(cost(α, log), 2), round(replayed(α, log), 2)) == (34.63, 40.45)
    assert replayed(α, log) == pytest.approx(min(replayed(trial, log) for trial in TRIALS))


def test_three_visits_a_week_get_a_good_cost_but_a_wrong_threshold():
    log = [2, 2, 3] * 52
    α, costs = best(log), np.array([replayed(trial, log) for trial in TRIALS])
    low, *_, high = TRIALS[costs == costs.min()]
    for threshold in α, low, high:
        assert f" {threshold}" in TEXT
    for amount in cost(α, log), replayed(α, log), costs.min():
        assert f"€{amount:.2f}" in TEXT


def test_splitting_a_log_of_two_seasons_pays():
    summer, winter = [1] * 182, [7] * 26
    α = best(summer + winter)
    whole = replayed(α, summer + winter)
    assert f"€{whole:.1f}" in TEXT
    assert f"€{cost(α, summer + winter):.1f}" in TEXT
    split = np.mean([replayed(best(season), season) for season in (summer, winter)])
    assert split < min(replayed(trial, summer + winter) for trial in TRIALS) - 5
