"""The study behind Chapter 10's section "A log with a tail", and each figure that it quotes."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy import special, stats

import restock as rs
from tests.book.own_log import TEXT, own_log

pytestmark = pytest.mark.chapter("10-any-visits")

TANK = rs.Model(capacity=30, threshold=0, demand_rate=2.5, visit_rate=0.4)
STAKES = rs.Costs(empty=[400, 40_000], holding=1.5, delivery=60)
MISSES = np.arange(16)
LAWS = {
    "regular": stats.gamma(4, scale=2.5 / 4),
    "Poisson": stats.expon(scale=2.5),
    "lognormal": stats.lognorm(0.5, scale=2.5 / np.exp(0.5**2 / 2)),
    "two humps": stats.rv_histogram(([3, 0, 1], [1, 2, 5, 6]), density=False),
    "bursty": stats.gamma(0.25, scale=2.5 / 0.25),
    "wide lognormal": stats.lognorm(0.9, scale=2.5 / np.exp(0.9**2 / 2)),
    "Weibull": stats.weibull_min(3, scale=2.5 / special.gamma(4 / 3)),
    "uniform": stats.uniform(1, 3),
    "missed visits": stats.rv_discrete(values=(2.25 * (1 + MISSES), 0.9 * 0.1**MISSES)),
}
WAYS = ["the log alone", "the log with a tail", "assuming Poisson", "the higher"]


def cost(α, gaps, costs=STAKES):
    return rs.average_cost(replace(TANK, threshold=α), costs, gaps)


@cache
def logs(name):
    times = LAWS[name].rvs(size=(200, 50), random_state=1).cumsum(axis=1)
    return np.diff(np.ceil(times), prepend=0)


@cache
def tails(name):
    return [rs.with_tail(log) for log in logs(name)]


@cache
def advice(name):
    """Thresholds by way, log and stakes."""
    by_log, by_tail = (
        [rs.optimal_threshold(TANK, STAKES, one) for one in laws(name)] for laws in (logs, tails)
    )
    rates = 1 / logs(name).mean(axis=1, keepdims=True)
    by_mean = rs.optimal_threshold(replace(TANK, visit_rate=rates), STAKES)
    return np.array([by_log, by_tail, by_mean, np.maximum(by_log, by_tail)])


@cache
def losses():
    """In per cent, by law, way and stakes."""
    table = []
    for name, law in LAWS.items():
        least = cost(rs.optimal_threshold(TANK, STAKES, law), law)
        table.append(100 * (cost(advice(name), law).mean(axis=1) / least - 1))
    return np.array(table)


def test_the_laws_have_the_villages_mean():
    assert [law.mean() for law in LAWS.values()] == pytest.approx([2.5] * 9)


def test_the_tail_meets_its_aims():
    (log_low, log_high), (tail_low, tail_high), _, (both_low, both_high) = losses().mean(axis=0)
    assert max(tail_high, both_high) <= 0.4 * log_high
    assert max(tail_low, both_low) <= log_low
    assert f"loses {tail_high / log_high:.2f} times as much" in TEXT
    assert f"loses {both_low:.1f}% and {both_high:.0f}%" in TEXT


def test_the_table_of_losses():
    rows = []
    for stakes, (price, digits) in enumerate([("400", 1), ("40,000", 0)]):
        rows.append(f"| **$C_1$ = {price}** | | | | |")
        for way, name in enumerate(WAYS[:3]):
            by_law = losses()[:, way, stakes]
            shown = [f"{loss:.{digits}f}" for loss in (by_law.mean(), *by_law[[0, 1, 3]])]
            rows.append(f"| {' | '.join([name, *shown])} |")
    assert "\n".join(rows) in TEXT


def test_the_tail_loses_with_two_humps():
    by_log, by_tail, *_ = losses()[list(LAWS).index("two humps")]
    assert (by_tail > by_log).all()


def test_the_forecast_is_as_rough_as_the_table_says():
    rows = []
    for name in "regular", "Poisson", "bursty":
        chosen = advice(name)[-1]
        forecasts = [cost(α, tail) for α, tail in zip(chosen, tails(name), strict=True)]
        ranges = np.quantile(cost(chosen, LAWS[name]) / forecasts, [0.1, 0.9], axis=0).T
        rows.append(f"| {name} | " + " | ".join(f"{a:.2f} to {b:.2f}" for a, b in ranges) + " |")
    assert "\n".join(rows) in TEXT


def test_at_high_stakes_erring_high_is_the_cheaper_mistake():
    too_low, too_high = [], []
    for name, law in LAWS.items():
        best = rs.optimal_threshold(TANK, STAKES, law)
        by_log, by_tail = advice(name)[:2, :, 1]
        loss = 100 * (cost(advice(name)[:2], law) / cost(best, law) - 1)[..., 1]
        too_low += list(loss[0][by_log < best[1]])
        too_high += list(loss[1][by_tail > best[1]])
    assert np.mean(too_high) < np.mean(too_low)
    assert (
        f"lost {np.mean(too_high):.0f}% on average when it was too high, "
        f"and the log's lost {np.mean(too_low):.0f}% when"
    ) in TEXT


def test_a_target_met_by_the_forecast_is_often_missed():
    prices, full = replace(STAKES, empty=400), replace(TANK, threshold=30)
    chosen = [
        max(rs.optimal_threshold(TANK, prices, one, min_availability=0.98) for one in pair)
        for pair in zip(logs("Poisson"), tails("Poisson"), strict=True)
        if all(rs.availability(full, one) >= 0.98 for one in pair)
    ]
    missed = np.mean(rs.availability(replace(TANK, threshold=chosen), LAWS["Poisson"]) < 0.98)
    assert f"falls short about {10 * missed:.0f} times in 10" in TEXT


def test_the_books_own_log_at_high_stakes():
    names, truth = own_log().names, LAWS["regular"]
    dear, log = replace(STAKES, empty=40_000), names["log"]
    best, by_log = (rs.optimal_threshold(TANK, dear, gaps) for gaps in (truth, log))
    assert f"is {best:.1f}, and costs €{cost(best, truth, dear):.2f} a day" in TEXT
    promised, paid = (cost(by_log, gaps, dear) for gaps in (log, truth))
    assert f"€{promised:.2f} for its {by_log}, which truly costs €{paid:.2f}" in TEXT
    assert f"but costs €{cost(names['advised'](log, dear, 0), truth, dear):.2f}" in TEXT


def test_an_oxygen_tank_far_from_the_books_example():
    oxygen = rs.Model(capacity=6000, threshold=0, demand_rate=200, visit_rate=1 / 7)
    costs, truth = rs.Costs(empty=50_000, holding=0.0005, delivery=150), stats.gamma(3, scale=7 / 3)
    sample = np.diff(np.ceil(truth.rvs((40, 60), random_state=1).cumsum(axis=1)), prepend=0)

    def paid(laws):
        chosen = [rs.optimal_threshold(oxygen, costs, law) for law in laws]
        return rs.average_cost(replace(oxygen, threshold=chosen), costs, truth).mean()

    least = paid([truth])
    assert paid(map(rs.with_tail, sample)) - least < 0.4 * (paid(sample) - least)
