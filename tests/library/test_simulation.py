"""The simulator, against the policy written as a plain loop."""

import pickle
import tracemalloc
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

import restock as rs
from tests.library.cases import EXAMPLE, new_style_uniform
from tests.library.checks import assert_close, assert_mean, assert_share


def follow(model, start, visits, end, to=0):
    """One path up to time `end`, keeping the stock from visit to visit."""
    stock, now, mu = start, 0, model.demand_rate
    path = {"deliveries": [], "passage": np.inf, "empty": 0, "held": 0, "lows": []}
    for time, is_visit in [*((visit, True) for visit in visits if visit <= end), (end, False)]:
        if stock - mu * (time - now) <= to:
            path["passage"] = min(path["passage"], now + (stock - to) / mu)
        stocked = min(time - now, stock / mu)
        path["empty"] += time - now - stocked
        path["held"] += stocked * (stock - mu * stocked / 2)
        stock, now = max(stock - mu * (time - now), 0), time
        path["lows"].append((time, stock))
        if is_visit and stock <= model.threshold:
            stock = model.capacity
            path["deliveries"].append(time)
    return path | {"level": stock}


@pytest.mark.parametrize(
    "gaps", [None, 2.7, stats.gamma(0.2, scale=10)], ids=["poisson", "clockwork", "bursty"]
)
@pytest.mark.parametrize("filled", [1, 0.25, 0])
def test_simulation_follows_the_policy_visit_by_visit(model, filled, gaps):
    start, costs = filled * model.capacity, rs.Costs(empty=20, holding=1.5, delivery=7)
    paths = rs.simulate(model, 400, paths=6, rng=1, start=start, gaps=gaps)
    for i in range(len(paths)):
        visits = paths.visits(i)
        whole, part = follow(model, start, visits, 400, start / 5), follow(model, start, visits, 31)
        assert paths.deliveries(i).tolist() == whole["deliveries"]
        assert_close(paths.level([0, 31, 400])[i], [start, part["level"], whole["level"]])
        assert_close(paths.first_passage(start / 5)[i], whole["passage"])
        assert_close(paths.minimum(22, 31)[i], min(x for t, x in part["lows"] if t > 22))
        total = 20 * whole["empty"] + 1.5 * whole["held"] + 7 * len(whole["deliveries"])
        assert_close(paths.average_cost(costs)[i], total / 400)


def test_a_large_simulation_keeps_its_paths_apart_and_in_order():
    paths = rs.simulate(EXAMPLE, 60, paths=17_000, rng=2)
    for i in (0, 8191, 8192, 16_999):
        assert_close(paths.level(60)[i], follow(EXAMPLE, 10, paths.visits(i), 60)["level"])
    stocked = paths.level(60)[paths.level(60) > 0]
    assert len(np.unique(stocked)) == len(stocked)


def test_visits_are_a_poisson_process():
    visits = rs.simulate(EXAMPLE, 20_000, paths=1, rng=3).visits()
    gaps = np.diff(visits, prepend=0)
    assert stats.kstest(gaps, stats.expon(scale=2).cdf).pvalue > 1e-3
    assert_mean((gaps[1:] - 2) * (gaps[:-1] - 2), 0)


def test_a_visit_exactly_at_the_threshold_delivers():
    paths = rs.simulate(EXAMPLE, 18, paths=1, gaps=3)
    assert paths.visits().tolist() == [3, 6, 9, 12, 15, 18]
    assert paths.deliveries().tolist() == [6, 12, 18]
    assert paths.level([5, 6, 18]).tolist() == [[5, 10, 10]]
    assert paths.minimum([0, 6, 6], [6, 6, 8]).tolist() == [[4, 10, 8]]


def test_a_passage_that_has_not_happened_is_infinite():
    assert rs.simulate(EXAMPLE, 9, paths=1, rng=1).first_passage([0, 5]).tolist() == [[np.inf, 5]]


def test_a_seed_fixes_the_paths_and_a_generator_moves_on():
    def levels(rng):
        return rs.simulate(EXAMPLE, 50, paths=20, rng=rng).level(50).tolist()

    rng = np.random.default_rng(7)
    assert levels(7) == levels(7) == levels(rng) != levels(rng)
    assert levels(7) != levels(8)


def test_exponential_gaps_give_the_papers_model():
    paths = rs.simulate(replace(EXAMPLE, visit_rate=9), 30, 20_000, rng=4, gaps=stats.expon(0, 2))
    x = np.arange(10)
    assert_share(paths.level(30)[:, None] <= x, rs.level(EXAMPLE, 30).cdf(x))


GAPS = {
    "gamma": stats.gamma(4, scale=0.5),
    "heavy tail": stats.pareto(2.5),
    "whole": stats.poisson(2),
    "shifted": stats.poisson(2, loc=0.5),
    "shifted by position": stats.binom(4, 0.3, 0.25),
    "new style": new_style_uniform(1, 3),
    "from just below 0": stats.truncnorm(-7 / 1.2, np.inf, loc=7, scale=1.2),
    "our count": rs.delivery_count(EXAMPLE),
    "our amount": rs.delivery_amount(replace(EXAMPLE, threshold=9)),
    "our level": rs.stationary(EXAMPLE),
    "our passage": rs.first_passage(replace(EXAMPLE, capacity=2, threshold=1)),
}


@pytest.mark.parametrize("gaps", GAPS.values(), ids=list(GAPS))
def test_gaps_follow_the_distribution_given(gaps):
    drawn = np.diff(rs.simulate(EXAMPLE, 8000, paths=1, rng=5, gaps=gaps).visits(), prepend=0)
    x = np.array([0.4, 1.4, 2.4, 4.6, 7.1])
    assert_share(drawn[:, None] <= x, gaps.cdf(x))
    assert_mean(drawn, gaps.mean())


@pytest.mark.parametrize("gap", [Fraction(1, 2), Decimal("0.5"), np.float32(0.5)])
def test_a_timetable_may_be_any_kind_of_number(gap):
    assert rs.simulate(EXAMPLE, 2, paths=1, gaps=gap).visits().tolist() == [0.5, 1, 1.5, 2]


@pytest.mark.parametrize("gaps", [None, 1.8, *GAPS.values()], ids=["poisson", "timetable", *GAPS])
def test_paths_survive_pickling(gaps):
    paths = rs.simulate(EXAMPLE, 40, paths=3, rng=1, gaps=gaps)
    again = pickle.loads(pickle.dumps(paths))
    assert np.array_equal(again.level([9, 40]), paths.level([9, 40]))
    assert np.array_equal(again.visits(2), paths.visits(2))


@pytest.mark.parametrize("paths", [1, 50, 90])
def test_few_paths_and_many_follow_the_same_policy(paths):
    run = rs.simulate(EXAMPLE, 3000, paths, rng=6)
    for i in {0, paths - 1}:
        assert run.deliveries(i).tolist() == follow(EXAMPLE, 10, run.visits(i), 3000)["deliveries"]


@pytest.mark.parametrize("gaps", [1e308, np.array(50.0), stats.pareto(0.001, scale=50)])
def test_gaps_longer_than_the_horizon_bring_no_visit(gaps):
    paths = rs.simulate(EXAMPLE, 20, paths=3, rng=1, gaps=gaps)
    assert paths.visits().size == 0
    assert paths.level(20).tolist() == [0, 0, 0]


def test_gaps_too_bursty_ever_to_reach_the_horizon_are_refused():
    with pytest.raises(ValueError, match="gaps must be less bursty"):
        rs.simulate(EXAMPLE, 10, paths=2, rng=1, gaps=stats.gamma(1e-9, scale=1e9))


def test_array_arguments_add_axes_after_the_paths():
    paths = rs.simulate(EXAMPLE, 20, paths=5, rng=1)
    assert paths.level(3).shape == (5,)
    assert paths.minimum([[1], [2]], [3, 4, 5]).shape == (5, 2, 3)
    assert paths.average_cost(rs.Costs(empty=[1, 2], holding=1)).shape == (5, 2)
    assert paths.first_passage([]).shape == (5, 0)
    assert repr(paths) == "<Paths: 5 up to time 20>"


@pytest.mark.parametrize(
    "size",
    [
        {"horizon": 200, "paths": 10**7},
        {"horizon": 1e7, "paths": 1},
        {"horizon": 1e-9, "paths": 10**30},
        {"horizon": 1e308, "paths": 1},
        {"horizon": 200, "paths": 1, "gaps": 1e-9},
    ],
)
def test_an_oversized_simulation_is_refused_before_it_allocates(size):
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=r"paths=.*horizon=.*300,000,000"):
            rs.simulate(EXAMPLE, **size)
        assert tracemalloc.get_traced_memory()[1] < 1e6
    finally:
        tracemalloc.stop()


def test_an_oversized_measurement_is_refused():
    with pytest.raises(ValueError, match="10000 paths at 40000 points are too many"):
        rs.simulate(EXAMPLE, 1, rng=1).level(np.zeros(40_000))
