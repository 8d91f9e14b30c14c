"""Numbers that are equal as decimals must tie in the library. Exact fractions are the reference."""

from fractions import Fraction
from math import ceil

import numpy as np
import pytest
from scipy import stats

import restock as rs
from tests.library.cases import EXAMPLE
from tests.library.checks import assert_close


def inventory(β, α, μ, λ=0.5):
    return rs.Model(capacity=β, threshold=α, demand_rate=μ, visit_rate=λ)


def decimals(seed, count=150):
    """Three short decimals and a whole number at a time."""
    rng = np.random.default_rng(seed)
    for _ in range(count):
        numbers = (Fraction(int(rng.integers(1, 99)), 10 ** int(rng.integers(3))) for _ in "abc")
        yield *numbers, int(rng.integers(1, 12))


def test_a_timetable_that_meets_the_threshold_delivers_and_never_runs_out():
    paths = rs.simulate(inventory(10, 1, 1), 180, 1, gaps=1.8)
    assert paths.deliveries().tolist() == list(range(9, 181, 9))
    assert paths.first_passage() == np.inf
    assert paths.first_passage(1) == 9


@pytest.mark.parametrize("paths", [1, 100])
def test_any_decimal_timetable_keeps_its_ties(paths):
    for α, μ, gap, n in decimals(1, 150 if paths == 1 else 30):
        β, cycle = α + n * μ * gap, n * gap
        run = rs.simulate(inventory(β, α, μ), 40 * cycle, paths, gaps=float(gap))
        assert run.deliveries(paths - 1).tolist() == [float(k * cycle) for k in range(1, 41)]
        assert run.level([7 * cycle, 40 * cycle])[0].tolist() == [float(β)] * 2
        assert run.minimum(0, 40 * cycle)[0] == float(α)


def test_a_tie_holds_and_a_near_miss_misses_however_long_the_run():
    tie = rs.simulate(EXAMPLE, 150_000, 1, gaps=0.1).deliveries()
    assert np.array_equal(tie, np.arange(1, 25_001) * 6)
    miss = rs.simulate(inventory(10, 4 - 1e-12, 1), 150_000, 1, gaps=0.1).deliveries()
    assert np.array_equal(miss, np.arange(1, 24_591) * 61 / 10)


def test_a_stock_refilled_as_it_empties_costs_nothing_for_being_empty():
    for _, μ, gap, n in decimals(2, 40):
        run = rs.simulate(inventory(n * μ * gap, 0, μ), 50 * n * gap, 1, gaps=float(gap))
        assert run.average_cost(rs.Costs(empty=1, holding=0)) == 0
        assert run.first_passage() == float(n * gap)


@pytest.mark.parametrize(
    "gaps",
    [
        [0.1, 0.1, 0.3, 0.7, 0],
        stats.poisson(0.1, loc=0.1),
        stats.rv_discrete(values=([0.1, 0.3, 0.7], [0.5, 0.3, 0.2])),
        stats.rv_discrete(values=([0.1, 0.2], [0.5, 0.5]))(loc=0.2),
    ],
    ids=["log", "shifted", "listed", "listed and shifted"],
)
def test_random_gaps_in_tenths_keep_their_ties(gaps):
    run = rs.simulate(inventory(2.8, 0.7, 0.7), 9000, 1, rng=1, start=1.4, gaps=gaps)
    due, expected = 10, []
    for tenths in np.rint(run.visits() * 10):
        if tenths >= due:
            expected.append(tenths / 10)
            due = tenths + 30
    assert run.deliveries().tolist() == expected
    assert np.isclose(np.diff(expected), 3).sum() > 100


def test_the_atom_of_a_passage_is_where_the_decimals_put_it():
    assert_close(rs.first_passage(inventory(21, 1, 0.7)).cdf(30), np.exp(-0.5 / 0.7))
    for x, μ, t, _ in decimals(3):
        y = x + μ * t
        α, λ = (x + y) / 2, 1 / t
        law, mass = rs.first_passage(inventory(y + μ, α, μ, λ), x, y), np.exp(-0.5)
        assert_close(*law.atoms().items(), [t, mass])
        for near in float(t), (float(y) - float(x)) / float(μ), np.nextafter(float(t), 0):
            assert_close([law.cdf(near), law.pmf(near), law.sf(near)], [mass, mass, 1 - mass])
        assert law.cdf(float(t - y / μ / 10**13)) == 0


def test_the_atoms_of_the_level_are_where_the_decimals_put_them():
    assert rs.level(inventory(10, 4, 0.7), 6).cdf(5.8) == 1
    for x, μ, t, _ in decimals(4):
        β = (x := min(x, 1000 * μ * t)) + μ * t
        model = inventory(β, β, μ, 1 / t)
        law, mass = rs.level(model, t), np.exp(-1)
        assert_close([law.cdf(x), law.pmf(x), law.sf(x)], [mass, mass, 1 - mass])
        assert law.cdf(x - β / 10**13) == 0
        assert set(rs.simulate(model, t, 30, rng=1).level(t)) >= set(law.atoms())
        just_empty = inventory(μ * t, 0, μ)
        assert rs.level(just_empty, t).atoms() == {0: 1}
        run = rs.simulate(just_empty, t, 1, rng=1)
        assert (run.level(t), run.first_passage() <= float(t)) == (0, True)


def test_the_other_distributions_and_jumps_keep_their_ties():
    assert rs.delivery_count(EXAMPLE).pmf(0.3 / 0.1) == rs.delivery_count(EXAMPLE).pmf(3) > 0
    assert rs.delivery_count(EXAMPLE).sf(0.3 / 0.1) == rs.delivery_count(EXAMPLE).sf(3)
    assert rs.stationary(EXAMPLE).cdf(0.3 - 0.1 - 0.2) == rs.stationary(EXAMPLE).cdf(0) > 0
    for α, μ, d, _ in decimals(5):
        model = inventory(α + μ * d, α, μ, μ / (α + μ * d))
        assert rs.delivery_amount(model, to=α).pmf(μ * d) == 1
        assert_close(rs.renewal_density(model, d), model.visit_rate)
        assert rs.level(model, d).cdf(α) == 1


def test_a_stock_that_reaches_the_reserve_as_the_interval_ends_has_not_stayed_above_it():
    for x, μ, t, _ in decimals(6, 40):
        β = (x := min(x, 1000 * μ * t)) + μ * t
        assert rs.stays_above(inventory(β, x / 2, μ, 1 / t), x, t / 2, t) == 0
        # Low from t/2 on, so it needs a visit in the second half, however early we start to look.
        chances = rs.stays_above(inventory(β, β - μ * t / 2, μ, 1 / t), x, [0, t / 2, t * 3 / 4], t)
        assert_close(chances, 1 - np.exp(-0.5))


def test_a_threshold_between_two_visits_waits_for_the_second():
    for α, μ, gap, n in decimals(7, 40):
        β = α + μ * gap * n * Fraction(13, 10)
        run = rs.simulate(inventory(β, α, μ), 20 * gap, 1, gaps=gap)
        assert run.deliveries()[0] == float(gap * ceil((β - α) / μ / gap))
