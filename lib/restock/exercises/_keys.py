"""The correct answer to each coding exercise, and common mistakes. This file shows the answers."""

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
    """How to check one exercise, and what to say about a wrong answer."""

    right: Callable[[], Answer]
    advice: str  # for a wrong answer that matches none of the `mistakes`
    # Each message, with the wrong answer (or its last number) for which it is shown.
    mistakes: dict[str, Callable[[], Answer]]
    # The tolerance of each number: four to five standard errors if it is simulated, 0 if exact.
    noise: float | tuple[float, ...] = 0.0
    # Older student notebooks pass only the last number. These are its tolerances below and above.
    alone: tuple[float, float] | None = None
    inputs: tuple[float, ...] = ()  # if the answer is a function, the arguments to test it with


MODEL = rs.Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
COSTS = rs.Costs(empty=20, holding=1)
WITH_DELIVERY_COST = replace(COSTS, delivery=60)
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
    """The paper's P(passage from 2 to 0 by time 9): no delivery, or one delivery of at most 7."""
    no_delivery = rs.first_passage(MODEL, start=2).pmf(2)
    last = rs.delivery_count(MODEL).pmf(0)
    return no_delivery + (1 - no_delivery) * last * rs.delivery_amount(MODEL).cdf(7)


def _mean_of_cycle_rates() -> float:
    def rate(wait: float) -> float:
        return (20 * max(wait - 1, 0) + (100 - max(1 - wait, 0) ** 2) / 2) / (9 + wait)

    return integrate.quad(lambda wait: rate(wait) * exp(-wait / 2) / 2, 0, 80, points=[1])[0]


def _loss(policy: rs.Model, charged: rs.Costs) -> float | Array:
    return rs.average_cost(policy, charged) - rs.average_cost(_best(WITH_DELIVERY_COST), charged)


def _village_threshold(visit_rate: float) -> float | Array:
    costs = rs.Costs(empty=400, holding=1.5, delivery=60)
    return rs.optimal_policy(costs, capacity=30, demand_rate=2.5, visit_rate=visit_rate).threshold


@cache
def _village_risk(shape: float, scale: float) -> float:
    gaps = stats.gamma(shape, scale=scale)
    tank = rs.Model(capacity=30, threshold=15, demand_rate=2.5, visit_rate=0.4)
    return np.isfinite(rs.simulate(tank, 30, 100_000, rng=0, gaps=gaps).first_passage()).mean()


def _shop(demand: GapsLike, cans_a_day: float) -> Answer:
    shelf = replace(MODEL, capacity=12)
    rate, served = rs.delivery_rate(shelf, demand), rs.availability(shelf, demand)
    return np.array([cans_a_day * rate, 1 - served])


def _regular_village_cost(delivery_cost: float) -> Answer:
    tank = rs.Model(capacity=30, threshold=6, demand_rate=2.5, visit_rate=0.4)
    costs = rs.Costs(empty=400, holding=1.5, delivery=delivery_cost)
    return rs.average_cost(tank, costs, stats.gamma(4, scale=2.5 / 4))


KEYS = {
    "1.1": Key(
        lambda: [9, 0, 6.5],
        "At each visit, compare the stock with the threshold before you refill it.",
        {
            "you refilled at every visit, but a visit that finds X > α is idle.": lambda: [9, 1, 9],
            "an empty stock stays at 0. It never becomes negative.": lambda: [9, -1, 6.5],
        },
    ),
    "1.3": Key(
        lambda: integrate.quad(lambda t: rs.renewal_density(MODEL, t), 6, 20, points=[12, 18])[0],
        "Check that the mean gap between visits is 1/λ, and ignore visits after time 20.",
        {
            "you counted every visit. Count only the deliveries.": lambda: 0.5 * 20,
            "you used the long-run delivery rate, but the stock starts full.": lambda: 20 / 8,
        },
        noise=0.0095,
    ),
    "2.2": Key(
        lambda: rs.level(MODEL, TIMES).cdf(4),
        "In Result 2A, sum over exactly those n for which the Poisson mean is at least 0.",
        {
            "you measured t from when the stock first reaches α. Measure it from time 0.": lambda: (
                rs.waiting_probability(MODEL, TIMES)
            ),
            "you computed the rate of deliveries, not a probability.": lambda: rs.renewal_density(
                MODEL, TIMES
            ),
        },
        inputs=TIMES,
    ),
    "2.4": Key(
        lambda: rs.waiting_probability(MODEL, 8),
        "Use the same paths at both times, and keep only those whose stock is low at time 20.",
        {
            "you did not condition on the stock being low at time 20.": lambda: rs.level(
                MODEL, 28
            ).cdf(4),
            "you computed the probability of both events. "
            "Divide it by the probability that the stock is low at time 20.": lambda: (
                rs.waiting_probability(MODEL, 8) * rs.level(MODEL, 20).cdf(4)
            ),
        },
        noise=0.013,
    ),
    "3.1": Key(
        lambda: rs.first_passage(MODEL).cdf([12, 18]),
        "If the first stock-out happens by that time, how many deliveries can come before it?",
        {
            "you left out the paths that have a stock-out before the first delivery.": lambda: (
                rs.first_passage(MODEL).cdf([12, 18]) - exp(-2)
            ),
            "you computed P(T₀ > t) instead of P(T₀ ≤ t).": lambda: rs.first_passage(MODEL).sf(
                [12, 18]
            ),
        },
    ),
    "3.3": Key(
        lambda: [_finished_stockout_time(), rs.first_passage(_at(6)).mean()],
        "The colleague ignores the paths with no stock-out. For a correct estimate, "
        "simulate until every path has had a stock-out, and use enough paths.",
        {
            "you ignored the paths with no stock-out, but they have the longest times.": (
                _finished_stockout_time
            ),
            "you used the horizon as the stock-out time of the paths with no stock-out. "
            "Their true times are longer.": _capped_stockout_time,
            "you used a threshold of 4 instead of 6.": lambda: rs.first_passage(MODEL).mean(),
        },
        noise=(1.2, 1.6),
        alone=(2.4, 4),
    ),
    "4.2": Key(
        lambda: [_printed_passage(), rs.first_passage(MODEL, start=2).cdf(9)],
        "Give the value of the paper's formula first. In the simulation, start the stock at 2.",
        {
            "your two numbers should not agree. Simulate the model, not the formula.": lambda: (
                [_printed_passage()] * 2
            ),
            "you used the library's corrected formula. Evaluate the paper's formula.": lambda: (
                [rs.first_passage(MODEL, start=2).cdf(9)] * 2
            ),
        },
        noise=(0.004, 0.0076),  # the first must accept 0.41
    ),
    "4.4": Key(
        lambda: rs.stays_above(MODEL, 0, 1e6, 1e6 + 15),
        "The density changes its formula at the threshold, so split the integral there. "
        "A stock that starts empty already has a stock-out.",
        {
            "you started from a full stock. Average over the stationary distribution.": lambda: (
                rs.first_passage(MODEL).sf(15)
            ),
            "you computed the probability for one instant, not for the whole interval.": lambda: (
                rs.availability(MODEL)
            ),
        },
    ),
    "5.1": Key(
        lambda: 4 - 2 * (1 - exp(-2)),
        "Just before a delivery, the stock is max(α − μT, 0), where T is the wait for a visit.",
        {
            "you averaged over all times, but the stock before a delivery is always low.": lambda: (
                rs.stationary(MODEL).mean()
            ),
            "during a long wait the stock stays at 0. It never becomes negative.": lambda: 4 - 2,
        },
    ),
    "5.3": Key(
        lambda: rs.stationary(MODEL).cdf(0),
        "Record the stock just before each visit, including the idle visits.",
        {
            "you recorded the stock just after each visit, when it is never empty.": lambda: 0,
            "you computed the fraction of deliveries. Count the idle visits too.": lambda: exp(-2),
        },
        noise=0.0026,
    ),
    "6.1": Key(
        lambda: 2 * (2.5 * exp(2) - 1),
        "Set A₁ = A₂ at α = 4, and solve for C₁.",
        {
            "you left out the factor of one half in A₂.": lambda: 2 * (4 * exp(2) - 1),
            "you left out the term C₂μ in A₁.": lambda: 2 * 2.5 * exp(2),
        },
    ),
    "6.3": Key(
        lambda: [_mean_of_cycle_rates(), rs.average_cost(_at(1), COSTS)],
        "Check that the threshold is 1, and that an empty stock has no holding cost.",
        {
            "you averaged the cycles' cost rates, which gives long cycles too little weight.": (
                _mean_of_cycle_rates
            ),
            "you computed the cost per cycle, not the cost per unit of time.": lambda: (
                rs.cycle_cost(_at(1), COSTS)
            ),
            "you used a threshold of 4 instead of 1.": lambda: rs.average_cost(MODEL, COSTS),
        },
        noise=(0.015, 0.018),
        alone=(0.018, 0.018),
    ),
    "7.1": Key(
        lambda: 10 * (20 - 10 / 2) / 2,
        "Find the delivery cost at which the derivative of the average cost is zero at α = 0.",
        {"you used a demand rate of 1 instead of 2.": lambda: 10 * (20 - 10 / 2)},
    ),
    "7.3": Key(
        lambda: _loss(_best(COSTS), WITH_DELIVERY_COST),
        "Subtract the cost of the optimal threshold from the cost of the manager's threshold.",
        {
            "you left out the delivery cost. Both policies must pay it.": lambda: _loss(
                _best(COSTS), COSTS
            ),
            "you used a threshold of 4 instead of the threshold of Theorem 6.1.": lambda: _loss(
                MODEL, WITH_DELIVERY_COST
            ),
        },
        noise=0.012,
    ),
    "8.1": Key(
        lambda: _village_threshold(1 / GAP_LOG.mean()),
        "Estimate the number of visits per day, and include the delivery cost.",
        {
            "you used days per visit. The visit rate is the number of visits per day.": lambda: (
                _village_threshold(GAP_LOG.mean())
            ),
            "you averaged 1/gap, which gives the shortest gaps too much weight. "
            "Divide the number of visits by the number of days.": lambda: _village_threshold(
                (1 / GAP_LOG).mean()
            ),
        },
    ),
    "8.3": Key(
        lambda: _village_risk(0.25, 10),
        "Check the mean of your gaps. Count every path that is empty at some time in the 30 days.",
        {
            "you computed the risk for Poisson visits.": lambda: _village_risk(1, 2.5),
            "your gaps are too short. A gamma distribution has mean shape × scale.": lambda: (
                _village_risk(0.25, 2.5)
            ),
        },
        noise=0.017,
    ),
    "10.2": Key(
        lambda: _shop(stats.poisson(2.5), cans_a_day=2.5),
        "Set the demand rate to 1, and use the distribution of one day's demand as `gaps`.",
        {
            "your first number is deliveries per can of demand, not deliveries per day.": lambda: (
                _shop(stats.poisson(2.5), cans_a_day=1)
            ),
            "one day's demand has a Poisson distribution, not an exponential one.": lambda: _shop(
                stats.expon(scale=2.5), cans_a_day=2.5
            ),
        },
    ),
    "10.3": Key(
        lambda: _regular_village_cost(delivery_cost=0),
        "Record the stock just after each visit, and pass `gaps` to waiting_cost.",
        {
            "you included the delivery cost, but H does not include it.": lambda: (
                _regular_village_cost(delivery_cost=60)
            )
        },
        noise=0.1,
    ),
}
