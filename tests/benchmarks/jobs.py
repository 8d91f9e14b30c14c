"""Each speed target as a job that yields rows of the table."""

import random
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy import optimize, stats

import restock as rs
from tests.benchmarks import rivals
from tests.benchmarks.measure import peak_memory, side_by_side
from tests.library import any_gaps, reference
from tests.library.cases import EXAMPLE, PRICES, VILLAGE


@dataclass(frozen=True)
class Row:
    job: str
    measured: str
    result: str
    target: str
    met: bool | None  # None for a row that has no target


def duration(seconds):
    scale, unit = next(
        u for u in [(1, "s"), (1e-3, "ms"), (1e-6, "µs"), (0, "ns")] if seconds >= u[0]
    )
    return f"{seconds / (scale or 1e-9):.3g} {unit}"


def faster(job, ours, theirs, least):
    measured = f"{duration(ours)} against {duration(theirs)}"
    return Row(job, measured, f"{theirs / ours:.0f}×", f"≥ {least}×", theirs / ours >= least)


def growth(job, small, large, most, show=duration):
    measured = f"{show(small)} to {show(large)}"
    return Row(job, measured, f"{large / small:.3g}×", f"≤ {most}×", large / small <= most)


def differs(job, measured, error, most):
    return Row(job, measured, f"{error:.0e}", f"≤ {most:.0e}", error <= most)


def megabytes(size):
    return f"{size / 1e6:.0f} MB"


def simulated(paths=100_000, horizon=200):
    return rs.simulate(EXAMPLE, horizon, paths, rng=1).level(horizon)


def simulation_against_simpy():
    def theirs():
        rng = random.Random(1)
        return [rivals.simpy_level(EXAMPLE, 200, rng) for _ in range(2000)]

    our_time, their_time = side_by_side(simulated, theirs, rounds=20)
    yield faster("`simulate` against SimPy, per path", our_time / 100_000, their_time / 2000, 100)
    p_value = stats.ks_2samp(simulated(), theirs()).pvalue
    yield Row(
        "… same distribution of X(200)",
        "Kolmogorov-Smirnov",
        f"p = {p_value:.2f}",
        "≥ 0.01",
        p_value >= 0.01,
    )
    size = peak_memory(simulated)
    yield Row("… memory for 100,000 paths", "peak", megabytes(size), "≤ 1000 MB", size <= 1e9)


def long_paths_against_simpy():
    """500,000 visits in total."""
    for paths in (1, 10, 100):
        horizon = 500_000 / EXAMPLE.visit_rate / paths

        def theirs(paths=paths, horizon=horizon):
            rng = random.Random(1)
            return [rivals.simpy_level(EXAMPLE, horizon, rng) for _ in range(paths)]

        times = side_by_side(partial(simulated, paths, horizon), theirs, rounds=3)
        yield faster(f"500,000 visits against SimPy, {paths} path{'s' * (paths > 1)}", *times, 15)


def passage_against_inversion():
    times, sample = np.linspace(0, 300, 1000), slice(50, None, 100)

    def ours():
        return rs.first_passage(EXAMPLE).sf(times)

    def theirs():
        return [rivals.inverted_sf(EXAMPLE, t) for t in times[sample]]

    our_time, their_time = side_by_side(ours, theirs)
    yield faster(
        "`first_passage` against de Hoog, per point", our_time / 1000, their_time / 10, 500
    )
    exact = np.array([float(reference.passage(EXAMPLE, t)["sf"]) for t in times])
    yield differs("… our error", "worst of 1,000, relative", max(abs(ours() / exact - 1)), 1e-9)
    gap = max(abs(theirs() / ours()[sample] - 1))
    yield differs("… de Hoog's difference", "worst of 10, relative", gap, 1e-2)


def policy_against_search():
    """A million inventories, each number within a factor of two of the running example's."""
    spread = 2 ** np.random.default_rng(1).uniform(-1, 1, (5, 1_000_000))
    beta, mu, lam, empty, holding = inventories = np.c_[[10, 1, 0.5, 20, 1]] * spread
    sample = inventories[:, :2000].T.tolist()

    def ours():
        costs = rs.Costs(empty=empty, holding=holding)
        return rs.optimal_policy(costs, capacity=beta, demand_rate=mu, visit_rate=lam).threshold

    def theirs():
        return [rivals.searched_threshold(*inventory) for inventory in sample]

    our_time, their_time = side_by_side(ours, theirs)
    job = "`optimal_policy` against `minimize_scalar`, per inventory"
    yield faster(job, our_time / 1_000_000, their_time / 2000, 200)
    gap = max(abs(ours()[:2000] - theirs()) / beta[:2000])
    yield differs("… difference in threshold", "worst of 2,000, divided by capacity", gap, 1e-4)


def formulas_at_ten_times_the_horizon():
    levels, fractions = np.linspace(0, 10, 1000), np.linspace(0, 1, 1000)
    jobs = {
        "level": lambda end: rs.level(EXAMPLE, end).cdf(levels),
        "first_passage": lambda end: rs.first_passage(EXAMPLE).sf(end * fractions),
        "stays_above": lambda end: rs.stays_above(
            EXAMPLE, 1, end / 2, end * (1 + fractions[::10]) / 2
        ),
    }
    for name, job in jobs.items():
        times = side_by_side(partial(job, 300), partial(job, 3000))
        yield growth(f"`{name}`, horizon 300 to 3,000", *times, 3)
        # Between a short horizon and ten times it, fast exact sums change to a slower method.
        short = {end: side_by_side(partial(job, end), partial(job, 10 * end)) for end in (30, 100)}
        end, times = max(short.items(), key=lambda item: item[1][1] / item[1][0])
        row = growth(f"… {end} to {10 * end:,}, the worse of two short horizons", *times, 3)
        yield replace(row, target="", met=None)


def simulation_at_ten_times_the_size():
    small = partial(simulated, paths=20_000)
    for name, large in [
        ("20,000 to 200,000 paths", partial(small, paths=200_000)),
        ("horizon 200 to 2,000", partial(small, horizon=2000)),
    ]:
        yield growth(f"`simulate`, {name}", *side_by_side(small, large), 12)
        yield growth("… memory", peak_memory(small), peak_memory(large), 12, megabytes)


def any_pattern_of_visits():
    gaps = stats.gamma(4, scale=2.5 / 4)

    def ours(gaps=gaps):
        return rs.optimal_threshold(VILLAGE, PRICES, gaps)

    def surplus(α):
        cost = any_gaps.by_gamma_series(30, α, 2.5, PRICES, 4, 2.5 / 4)[0]
        return rs.waiting_cost(VILLAGE, PRICES, α, gaps) - cost

    times = side_by_side(ours, partial(rivals.simulated_threshold, VILLAGE, PRICES, gaps))
    yield faster("`optimal_threshold` against a search by simulation", *times, 1)
    error = abs(ours() / optimize.brentq(surplus, 8, 10) - 1)
    yield differs("… our error", "against sums of gamma distributions", error, 1e-6)
    floats = gaps.rvs(100_000, random_state=1)
    for kind, log in ("rounded to 0.1", floats.round(1)), ("of floats", floats):
        for n in 1000, 10_000:
            times = side_by_side(partial(ours, log[:n]), partial(ours, log[: 10 * n]), rounds=3)
            yield growth(f"… a log {kind}, {n:,} to {10 * n:,} gaps", *times, 12)


def sixty_visits(shape):
    """The times of 60 visits in days, with gamma-distributed gaps."""
    return np.random.default_rng(1).gamma(shape, 2.5 / shape, 60).cumsum()


def worst_pattern(job, fine, coarse, most, rounds):
    """The greatest ratio of the two calls' times, over regular, Poisson and bursty visits."""
    logs = map(sixty_visits, (4, 1, 0.25))
    pairs = [side_by_side(partial(coarse, t), partial(fine, t), rounds=rounds) for t in logs]
    return growth(job, *max(pairs, key=lambda pair: pair[1] / pair[0]), most)


def finely_stamped_logs():
    def optimise(stamps_a_day, times):
        stamps = np.floor(times * stamps_a_day) / stamps_a_day if stamps_a_day else times
        return rs.optimal_threshold(VILLAGE, PRICES, np.diff(stamps))

    def advise(unit, times):
        dates = np.datetime64("2026-01-01") + (times * 86_400).astype("timedelta64[s]")
        return rs.advise(
            dates.astype(f"datetime64[{unit}]").astype(str).tolist(),
            capacity=30,
            demand_rate=2.5,
            empty_cost=400,
            holding_cost=1.5,
            delivery_cost=60,
            present_threshold=15,
            every_visit_listed=True,
        )

    by_day = partial(optimise, 1)
    job = "`optimal_threshold`, 60 visits to the second against to the day"
    yield worst_pattern(job, partial(optimise, 86_400), by_day, 14, rounds=5)
    yield worst_pattern(
        "… in full precision against to the day", partial(optimise, None), by_day, 14, rounds=5
    )
    job = "`advise`, 60 visits to the second against to the day"
    yield worst_pattern(job, partial(advise, "s"), partial(advise, "D"), 3, rounds=3)


JOBS = [
    simulation_against_simpy,
    passage_against_inversion,
    policy_against_search,
    formulas_at_ten_times_the_horizon,
    simulation_at_ten_times_the_size,
    long_paths_against_simpy,
    any_pattern_of_visits,
    finely_stamped_logs,
]
