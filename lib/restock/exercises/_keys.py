"""The right answer to each coding exercise, and the usual wrong ones. Students: spoilers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from math import exp

import numpy as np
from scipy import integrate, stats

import restock as rs
from restock._gaps.reading import GapsLike
from restock._numerics.arrays import Array

Answer = float | Array | Sequence[float | Array]


@dataclass(frozen=True)
class Key:
    right: Callable[[], Answer]
    advice: str  # for a wrong answer that is none of the `mistakes`
    # What to say, and the answer (or its last number) that prompts it.
    mistakes: dict[str, Callable[[], Answer]]
    # For each number, four to five standard errors of the simulation asked for; 0 if it is exact.
    noise: float | tuple[float, ...] = 0.0
    # Earlier student notebooks pass the last number alone: how far below and above it may lie.
    alone: tuple[float, float] | None = None
    inputs: tuple[float, ...] = ()  # if the answer is a function, where it is tried


MODEL = rs.Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
COSTS = rs.Costs(empty=20, holding=1)
WITH_FEE = replace(COSTS, delivery=60)
TIMES = (3.0, 7.0, 13.0, 20.0, 45.5)
GAP_LOG = np.array([0.4, 6.1, 2.2, 9.5, 1.3, 3.8, 0.9, 5.6, 7.7, 2.5])


def _at(threshold: float) -> rs.Model:
    return replace(MODEL, threshold=threshold)


def _best(costs: rs.Costs) -> rs.Model:
    return rs.optimal_policy(costs, capacity=10, demand_rate=1, visit_rate=0.5)


def _capped_stockout_time() -> float:
    t = np.linspace(0, 200, 2001)
    return float(integrate.trapezoid(rs.first_passage(_at(6)).sf(t), t))


def _finished_stockout_time() -> float | Array:
    unfinished = rs.first_passage(_at(6)).sf(200)
    return (_capped_stockout_time() - 200 * unfinished) / (1 - unfinished)


def _printed_passage() -> float | Array:
    """Section 4's formula from 2 down to 0 by time 9: no delivery, or one of at most 7."""
    unbroken = rs.first_passage(MODEL, start=2).pmf(2)
    last = rs.delivery_count(MODEL).pmf(0)
    return unbroken + (1 - unbroken) * last * rs.delivery_amount(MODEL).cdf(7)


def _mean_of_cycle_rates() -> float:
    def rate(wait: float) -> float:
        return (20 * max(wait - 1, 0) + (100 - max(1 - wait, 0) ** 2) / 2) / (9 + wait)

    return integrate.quad(lambda wait: rate(wait) * exp(-wait / 2) / 2, 0, 80, points=[1])[0]


def _loss(policy: rs.Model, charged: rs.Costs) -> float | Array:
    return rs.average_cost(policy, charged) - rs.average_cost(_best(WITH_FEE), charged)


def _village_threshold(visit_rate: float) -> float | Array:
    costs = rs.Costs(empty=400, holding=1.5, delivery=60)
    return rs.optimal_policy(costs, capacity=30, demand_rate=2.5, visit_rate=visit_rate).threshold


@cache
def _village_runs_dry(shape: float, scale: float) -> float:
    gaps = stats.gamma(shape, scale=scale)
    tank = rs.Model(capacity=30, threshold=15, demand_rate=2.5, visit_rate=0.4)
    return np.isfinite(rs.simulate(tank, 30, 100_000, rng=0, gaps=gaps).first_passage()).mean()


def _shop(demand: GapsLike, cans_a_day: float) -> Answer:
    shelf = replace(MODEL, capacity=12)
    rate, served = rs.delivery_rate(shelf, demand), rs.availability(shelf, demand)
    return np.array([cans_a_day * rate, 1 - served])


def _regular_village_cost(fee: float) -> Answer:
    tank = rs.Model(capacity=30, threshold=6, demand_rate=2.5, visit_rate=0.4)
    costs = rs.Costs(empty=400, holding=1.5, delivery=fee)
    return rs.average_cost(tank, costs, stats.gamma(4, scale=2.5 / 4))


KEYS = {
    "1.1": Key(
        lambda: [9, 0, 6.5],
        "At each visit, compare the stock with the threshold before you refill it.",
        {
            "you refill at every visit, but some visits are idle.": lambda: [9, 1, 9],
            "an empty stock rests at 0. It never goes negative.": lambda: [9, -1, 6.5],
        },
    ),
    "1.3": Key(
        lambda: integrate.quad(lambda t: rs.renewal_density(MODEL, t), 6, 20, points=[12, 18])[0],
        "The mean gap between visits is 1/λ, and a visit after time 20 does not count.",
        {
            "you count every visit. Count only those that deliver.": lambda: 0.5 * 20,
            "that uses the long-run rate, but the stock starts full.": lambda: 20 / 8,
        },
        noise=0.0095,
    ),
    "2.2": Key(
        lambda: rs.level(MODEL, TIMES).cdf(4),
        "Include every n whose Poisson mean is at least 0, and no other.",
        {
            "your clock starts when the stock first reaches α, not at time 0.": lambda: (
                rs.waiting_probability(MODEL, TIMES)
            ),
            "that is the rate of deliveries, not a probability.": lambda: rs.renewal_density(
                MODEL, TIMES
            ),
        },
        inputs=TIMES,
    ),
    "2.4": Key(
        lambda: rs.waiting_probability(MODEL, 8),
        "Use the same paths at both times, and keep only those that are low at time 20.",
        {
            "that ignores what is known at time 20.": lambda: rs.level(MODEL, 28).cdf(4),
            "that is the chance of both events. Divide by the chance of the condition.": lambda: (
                rs.waiting_probability(MODEL, 8) * rs.level(MODEL, 20).cdf(4)
            ),
        },
        noise=0.013,
    ),
    "3.1": Key(
        lambda: rs.first_passage(MODEL).cdf([12, 18]),
        "How many deliveries can there be, at most, before a stock-out at that time?",
        {
            "you left out the paths that run dry with no delivery at all.": lambda: (
                rs.first_passage(MODEL).cdf([12, 18]) - exp(-2)
            ),
            "those are the chances of lasting longer.": lambda: rs.first_passage(MODEL).sf(
                [12, 18]
            ),
        },
    ),
    "3.3": Key(
        lambda: [_finished_stockout_time(), rs.first_passage(_at(6)).mean()],
        "The colleague leaves unfinished paths out. A sound estimate has none, and enough paths.",
        {
            "dropping the paths that have not run dry drops the longest times.": (
                _finished_stockout_time
            ),
            "counting unfinished paths at the horizon shortens them.": _capped_stockout_time,
            "that is for a threshold of 4, not 6.": lambda: rs.first_passage(MODEL).mean(),
        },
        noise=(1.2, 1.6),
        alone=(2.4, 4),
    ),
    "4.2": Key(
        lambda: [_printed_passage(), rs.first_passage(MODEL, start=2).cdf(9)],
        "Give the printed value first. In the simulation, the stock must start at 2.",
        {
            "your two numbers agree, but they should not. Simulate the rule itself.": lambda: (
                [_printed_passage()] * 2
            ),
            "the library has the corrected formula. Work out the printed one yourself.": lambda: (
                [rs.first_passage(MODEL, start=2).cdf(9)] * 2
            ),
        },
        noise=(0.004, 0.0076),  # 0.41 has always passed
    ),
    "4.4": Key(
        lambda: rs.stays_above(MODEL, 0, 1e6, 1e6 + 15),
        "The integrand has a kink at the threshold, and an empty stock has already failed.",
        {
            "that starts from a full stock, not a typical one.": lambda: rs.first_passage(MODEL).sf(
                15
            ),
            "that is for one instant, not a whole interval.": lambda: rs.availability(MODEL),
        },
    ),
    "5.1": Key(
        lambda: 4 - 2 * (1 - exp(-2)),
        "A delivery finds α less what was used during the wait, or nothing.",
        {
            "that is the mean over all times. Deliveries come only to a low stock.": lambda: (
                rs.stationary(MODEL).mean()
            ),
            "after a long wait the stock rests at 0. It never goes negative.": lambda: 4 - 2,
        },
    ),
    "5.3": Key(
        lambda: rs.stationary(MODEL).cdf(0),
        "Look at the stock just before each visit, idle or not.",
        {
            "you look just after each visit, when an empty stock has been refilled.": lambda: 0,
            "that is the share of deliveries. Count the idle visits too.": lambda: exp(-2),
        },
        noise=0.0026,
    ),
    "6.1": Key(
        lambda: 2 * (2.5 * exp(2) - 1),
        "Set the two terms of the slope equal at α = 4, and solve for C₁.",
        {
            "A₂ has a factor of one half that you lack.": lambda: 2 * (4 * exp(2) - 1),
            "A₁ has a term in C₂ that you lack.": lambda: 2 * 2.5 * exp(2),
        },
    ),
    "6.3": Key(
        lambda: [_mean_of_cycle_rates(), rs.average_cost(_at(1), COSTS)],
        "Is the threshold 1? Holding stops costing when the stock is empty.",
        {
            "you averaged each cycle's cost per unit time, so long cycles count too little.": (
                _mean_of_cycle_rates
            ),
            "that is the cost of a cycle, not of a unit of time.": lambda: rs.cycle_cost(
                _at(1), COSTS
            ),
            "that is for a threshold of 4, not 1.": lambda: rs.average_cost(MODEL, COSTS),
        },
        noise=(0.015, 0.018),
        alone=(0.018, 0.018),
    ),
    "7.1": Key(
        lambda: 10 * (20 - 10 / 2) / 2,
        "Find the fee at which the slope of the cost at α = 0 is zero.",
        {"that is for a demand rate of 1.": lambda: 10 * (20 - 10 / 2)},
    ),
    "7.3": Key(
        lambda: _loss(_best(COSTS), WITH_FEE),
        "Subtract the cost of the better threshold from that of the one which ignores the fee.",
        {
            "the fee is paid under both thresholds, but you charge it under neither.": lambda: (
                _loss(_best(COSTS), COSTS)
            ),
            "that is for a threshold of 4, not Theorem 6.1's.": lambda: _loss(MODEL, WITH_FEE),
        },
        noise=0.012,
    ),
    "8.1": Key(
        lambda: _village_threshold(1 / GAP_LOG.mean()),
        "Estimate visits per day, and keep the delivery fee.",
        {
            "you used days per visit where visits per day are needed.": lambda: _village_threshold(
                GAP_LOG.mean()
            ),
            "the mean of 1/gap is ruled by the shortest gaps. Count visits and days.": lambda: (
                _village_threshold((1 / GAP_LOG).mean())
            ),
        },
    ),
    "8.3": Key(
        lambda: _village_runs_dry(0.25, 10),
        "Check the mean of your gaps, and count a path that is dry at any time in the 30 days.",
        {
            "that is the risk with Poisson visits.": lambda: _village_runs_dry(1, 2.5),
            "your gaps are too short: a gamma law's mean is shape times scale.": lambda: (
                _village_runs_dry(0.25, 2.5)
            ),
        },
        noise=0.017,
    ),
    "10.2": Key(
        lambda: _shop(stats.poisson(2.5), cans_a_day=2.5),
        "Let the demand rate be 1, and let a gap be a day's demand.",
        {
            "your first number is per can wanted, not per day.": lambda: _shop(
                stats.poisson(2.5), cans_a_day=1
            ),
            "a day's demand is a whole number, not an exponential wait.": lambda: _shop(
                stats.expon(scale=2.5), cans_a_day=2.5
            ),
        },
    ),
    "10.3": Key(
        lambda: _regular_village_cost(fee=0),
        "Note the stock after any refill, and give the gaps to waiting_cost.",
        {"that has the fee in it, but H does not.": lambda: _regular_village_cost(fee=60)},
        noise=0.1,
    ),
}
