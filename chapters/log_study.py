"""How good is the advice from a log? A simulation study.

This prints the tables of Chapter 10 and of the page "Your own log".
Run `python log_study.py` in the folder chapters of restock-notebooks.zip.
It takes about two minutes. Every number is for the village of Chapter 8.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import special, stats

import restock as rs
from restock.printing import percent_above

Array: TypeAlias = NDArray[Any]
Gaps: TypeAlias = Any  # a log, or a distribution from scipy.stats

TANK = rs.Model(capacity=30, threshold=0, demand_rate=2.5, visit_rate=0.4)
SHORTAGE_COSTS = [400, 40_000]
COSTS = rs.Costs(empty=np.array(SHORTAGE_COSTS), holding=1.5, delivery=60)
LOGS = 200  # from each distribution
GAPS_PER_LOG = 50
m = 2.5  # the mean gap of every random pattern, in days


def gamma(shape: float) -> Gaps:
    return stats.gamma(shape, scale=m / shape)


def lognormal(σ: float) -> Gaps:
    return stats.lognorm(σ, scale=m / np.exp(σ**2 / 2))


def timetable_with_misses(p: float) -> Gaps:
    """Each visit of a timetable is missed with probability p."""
    missed = np.arange(16)
    gaps = m * (1 - p) * (1 + missed)
    return stats.rv_discrete(values=(gaps, (1 - p) * p**missed))


VARYING = {
    "regular": gamma(4),
    "Poisson": gamma(1),
    "bursty": gamma(0.25),
    "lognormal, σ = 0.5": lognormal(0.5),
    "lognormal, σ = 0.9": lognormal(0.9),
    "Weibull": stats.weibull_min(3, scale=m / special.gamma(4 / 3)),
    "uniform": stats.uniform(1, 3),
    "10% missed": timetable_with_misses(0.1),
    "two peaks": stats.rv_histogram(([3, 0, 1], [1, 2, 5, 6]), density=False),
}
PUNCTUAL = {
    "gamma, shape 16": gamma(16),
    "lognormal, σ = 0.2": lognormal(0.2),
    "2% missed": timetable_with_misses(0.02),
    "5% missed": timetable_with_misses(0.05),
    "2% of 9 days": stats.rv_discrete(values=([2, 3, 9], [0.62, 0.36, 0.02])),
}
TIMETABLES = {
    "every 2 days": stats.rv_discrete(values=([2], [1])),
    "every 3 days": stats.rv_discrete(values=([3], [1])),
}
DISTRIBUTIONS = VARYING | PUNCTUAL | TIMETABLES


def cost(α: Any, gaps: Gaps) -> Array:
    """The last axis is that of the two shortage costs."""
    return np.array(rs.average_cost(replace(TANK, threshold=α), COSTS, gaps))


def extra_cost(α: Any, name: str) -> Array:
    """By how many per cent the true cost of α exceeds the minimum."""
    gaps = DISTRIBUTIONS[name]
    minimum = cost(rs.optimal_threshold(TANK, COSTS, gaps), gaps)
    return np.array(percent_above(cost(α, gaps), minimum))


def markdown_table(headings: list[str], rows: list[list[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join("| " + " | ".join(line) + " |" for line in lines)


def percent(number: float) -> str:
    return f"{number:.1f}" if number < 9.95 else f"{number:.0f}"


# Logs of every visit


@cache
def logs(name: str) -> Array:
    """One log to a row, with each visit recorded to the day."""
    count = 1 if name in TIMETABLES else LOGS  # a timetable's are all alike
    size = count, GAPS_PER_LOG
    gaps = DISTRIBUTIONS[name].rvs(size=size, random_state=1)
    return np.diff(np.ceil(gaps.cumsum(axis=1)), prepend=0)


def as_advise_does(log: Array) -> Gaps:
    """The distribution that rs.advise uses for the dates of this log."""
    log = log[log > 0]  # two visits on one day are read as one
    return rs.with_tail(np.append(log, 2 * log.mean()))


# How each method estimates the distribution of the gaps from a log.
METHODS: dict[str, Callable[[Array], Gaps] | None] = {
    "log alone": lambda log: log,
    "with a tail": rs.with_tail,
    "with a missed visit and a tail": as_advise_does,
    "assuming Poisson visits": None,
}


@cache
def thresholds(method: str, name: str) -> Array:
    """A row for each log."""
    estimate = METHODS[method]
    if estimate is None:
        rates = 1 / logs(name).mean(axis=1, keepdims=True)
        tanks = replace(TANK, visit_rate=rates)
        return np.array(rs.optimal_threshold(tanks, COSTS))
    estimates = map(estimate, logs(name))
    return np.array([rs.optimal_threshold(TANK, COSTS, g) for g in estimates])


def mean_extra_cost(method: str, names: Iterable[str]) -> Array:
    each = [extra_cost(thresholds(method, name), name) for name in names]
    return np.mean(each, axis=(0, 1))


def table_of_methods() -> str:
    groups = {
        "varying": VARYING,
        "punctual": PUNCTUAL,
        "timetable": TIMETABLES,
    }
    rows = []
    for column, C1 in enumerate(SHORTAGE_COSTS):
        rows.append([f"**$C_1$ = {C1:,}**", *[""] * len(groups)])
        for method in METHODS:
            extra = [mean_extra_cost(method, g) for g in groups.values()]
            rows.append([method, *(percent(one[column]) for one in extra)])
    return markdown_table(["method", *groups], rows)


@cache
def recommendations(name: str) -> tuple[Array, list[Gaps]]:
    """For each log, the threshold of rs.advise and the distribution it used."""
    α = thresholds("with a missed visit and a tail", name)
    return α, [as_advise_does(log) for log in logs(name)]


def table_of_forecasts() -> str:
    """The middle 80% of the true cost divided by the forecast cost."""
    rows = []
    for name in "regular", "Poisson", "bursty":
        α, estimates = recommendations(name)
        forecasts = list(map(cost, α, estimates))
        ratios = cost(α, DISTRIBUTIONS[name]) / forecasts
        ranges = np.quantile(ratios, [0.1, 0.9], axis=0).T
        rows.append([name, *(f"{a:.2f} to {b:.2f}" for a, b in ranges)])
    headings = [f"$C_1$ = {C1:,}" for C1 in SHORTAGE_COSTS]
    return markdown_table(["true pattern", *headings], rows)


def table_of_savings() -> str:
    """How often a forecast saving on a random present threshold is real."""
    rng = np.random.default_rng(1)
    savings, is_real = [], []
    for name, truth in VARYING.items():
        α, estimates = recommendations(name)
        present = rng.uniform(0, TANK.capacity, α.shape)
        pairs = np.stack([α, present], axis=1)
        forecasts = np.array(list(map(cost, pairs, estimates)))
        savings.append(100 * (1 - forecasts[:, 0] / forecasts[:, 1]))
        is_real.append(cost(α, truth) < cost(present, truth))

    saving = np.array(savings)
    rows = []
    for low, high in (0, 2), (2, 10), (10, 100):
        these = (low < saving) & (saving <= high)
        fraction = np.array(is_real)[these].mean()
        rows.append([f"{low}% to {high}%", f"{fraction:.0%}"])
    return markdown_table(["forecast saving", "truly cheaper"], rows)


def fraction_that_miss_a_target(target: float = 0.98) -> float:
    """Among the Poisson logs for which the forecast meets the target."""
    costs = replace(COSTS, empty=400)
    chosen = []
    for gaps in recommendations("Poisson")[1]:
        with suppress(rs.Refusal):  # no threshold meets the target
            α = rs.optimal_threshold(TANK, costs, gaps, min_availability=target)
            chosen.append(α)
    tanks = replace(TANK, threshold=np.array(chosen))
    return float(np.mean(rs.availability(tanks, VARYING["Poisson"]) < target))


# Logs of deliveries only


def delivery_dates(name: str, present: float, seed: int) -> Array:
    """The dates of 30 deliveries."""
    tank = replace(TANK, threshold=present)
    path = rs.simulate(tank, 1500, 1, rng=seed, gaps=VARYING[name])
    days = np.ceil(path.deliveries()[:30]).astype(int)
    return np.datetime64("2026-01-01") + days.astype("timedelta64[D]")


def advised(dates: Array, present: float, every_visit_listed: bool) -> Array:
    """The threshold of rs.advise, for each shortage cost."""
    numbers: dict[str, Any] = {
        "capacity": TANK.capacity,
        "demand_rate": TANK.demand_rate,
        "holding_cost": COSTS.holding,
        "delivery_cost": COSTS.delivery,
        "present_threshold": present,
        "every_visit_listed": every_visit_listed,
    }
    advice = [
        rs.advise(dates, empty_cost=C1, **numbers) for C1 in SHORTAGE_COSTS
    ]
    return np.array([one.threshold for one in advice])


@cache
def extra_costs_from_deliveries() -> tuple[Array, int]:
    """For each log that is not refused, a row for each of three choices."""
    extra: list[Array] = []
    tried = 0
    for name in VARYING:
        choices = []
        for present in np.repeat([6, 9, 12, 15, 18, 21], 5):
            tried += 1
            dates = delivery_dates(name, present, seed=tried)
            with suppress(rs.Refusal):  # the deliveries are too regular
                as_deliveries = advised(dates, present, False)
                as_visits = advised(dates, present, True)
                choices.append([[present, present], as_visits, as_deliveries])
        extra.extend(extra_cost(choices, name))
    return np.array(extra), tried


def table_of_deliveries() -> str:
    choices = [
        "keep the present threshold",
        "treat the deliveries as all the visits",
        "estimate the visit rate",
    ]
    means = extra_costs_from_deliveries()[0].mean(axis=0)
    rows = [
        [choice, *map(percent, extra)]
        for choice, extra in zip(choices, means, strict=True)
    ]
    headings = [f"$C_1$ = {C1:,}" for C1 in SHORTAGE_COSTS]
    return markdown_table(["choice", *headings], rows)


def main() -> None:
    print("Extra cost of the advice, in per cent of the minimum\n")
    print(table_of_methods(), end="\n\n")
    for method in METHODS:
        extra = mean_extra_cost(method, ["two peaks"])
        print(f"Two peaks, {method}:", *map(percent, extra))

    print("\nTrue cost divided by forecast cost\n")
    print(table_of_forecasts(), end="\n\n")
    print(table_of_savings(), end="\n\n")
    print(f"A target of 98% is missed: {fraction_that_miss_a_target():.0%}")

    extra, tried = extra_costs_from_deliveries()
    print(f"\nExtra cost from {len(extra)} of {tried} logs of deliveries\n")
    print(table_of_deliveries(), end="\n\n")
    print("The worst estimate:", *map(percent, extra[:, -1].max(axis=0)))


if __name__ == "__main__":
    main()
