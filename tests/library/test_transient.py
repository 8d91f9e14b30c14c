"""Section 2: the renewal density, Lemma 2.1 and the distribution of X(t)."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import restock as rs
from tests.library.cases import EXAMPLE
from tests.library.checks import assert_close, assert_mean, assert_share, integral

D, RATE = EXAMPLE.drain_time, EXAMPLE.visit_rate
CYCLES = D * np.arange(20)


def test_renewal_density_is_the_sum_of_shifted_gamma_densities(model):
    t, n = model.mean_cycle * np.linspace(0.01, 30, 97), np.arange(1, 200)[:, None]
    terms = stats.gamma.pdf(t, n, loc=n * model.drain_time, scale=1 / model.visit_rate)
    assert_close(rs.renewal_density(model, t), terms.sum(axis=0))


@pytest.mark.parametrize("t", [7, 13, 40])
def test_renewal_density_solves_the_renewal_equation(t):
    gap = stats.expon(loc=D, scale=1 / RATE).pdf
    later = integral(lambda u: rs.renewal_density(EXAMPLE, u) * gap(t - u), 0, t - D, CYCLES)
    assert_close(rs.renewal_density(EXAMPLE, t), gap(t) + later)


@pytest.mark.parametrize("t", [0, 3, 6, 9, 20, 75])
def test_lemma_2_1_matches_its_integral_form(t):
    def refilled(u):
        return np.exp(-RATE * (t - u)) * rs.renewal_density(EXAMPLE, u)

    expected = np.exp(-RATE * t) + integral(refilled, 0, t, CYCLES)
    assert_close(rs.waiting_probability(EXAMPLE, t), expected)


def test_lemma_2_1_runs_one_drain_time_behind_the_model():
    t = np.linspace(0, 50, 41)
    assert_close(rs.waiting_probability(EXAMPLE, t), rs.level(EXAMPLE, t + D).cdf(4))
    # Unshifted, it gives a positive probability, although the stock is certainly 7.
    assert_close(rs.waiting_probability(EXAMPLE, 3), np.exp(-1.5))
    assert rs.level(EXAMPLE, 3).cdf(4) == 0


@pytest.mark.parametrize("x", [0, 1.5, 4, 6.5, 9.9])
@pytest.mark.parametrize("t", [8.2, 15, 33])
def test_level_follows_the_solution_along_characteristics(t, x):
    def boundary(s):
        return rs.waiting_probability(EXAMPLE, np.maximum(s - D, 0)) * (s >= D)

    above = x - EXAMPLE.threshold
    expected = boundary(t + above) * np.exp(RATE * min(above, 0))
    if above > 0:
        expected += RATE * integral(boundary, t, t + above, CYCLES)
    assert_close(rs.level(EXAMPLE, t).cdf(x), expected)


@pytest.mark.parametrize("tanks", [0.83, 1.37, 4.1])
def test_level_matches_simulation(model, paths, tanks):
    t = tanks * model.capacity / model.demand_rate
    law, levels, x = rs.level(model, t), paths.level(t), np.linspace(0, model.capacity, 9)
    assert_share(levels[:, None] <= x, law.cdf(x))
    assert_mean(levels, law.mean())
    assert_mean((levels - law.mean()) ** 2, law.var())


def test_level_is_certain_until_the_threshold_is_reached():
    for t in (0, 3, 6):
        law = rs.level(EXAMPLE, t)
        assert law.atoms() == {10 - t: 1}
        assert (law.mean(), law.std(), law.support()) == (10 - t, 0, (10 - t, 10 - t))


def test_level_has_a_moving_atom_that_merges_into_the_one_at_zero():
    assert rs.level(EXAMPLE, 8).atoms() == pytest.approx({2: np.exp(-1)})
    assert rs.level(EXAMPLE, 10).atoms() == pytest.approx({0: np.exp(-2)})
    assert rs.level(EXAMPLE, 12).atoms() == pytest.approx({0: np.exp(-3)})


def test_level_is_a_cut_exponential_when_every_visit_delivers():
    x = np.linspace(0, 10, 11)
    law = rs.level(replace(EXAMPLE, threshold=10), 25)
    assert_close(law.cdf(x), np.exp(-RATE * (10 - x)))


def test_level_broadcasts_times_against_levels_and_thresholds():
    thresholds, times, levels = [0, 4, 10], [3, 8, 40], [0, 5, 9]
    law = rs.level(replace(EXAMPLE, threshold=np.reshape(thresholds, (3, 1, 1))), np.c_[times])
    one_by_one = [
        [rs.level(replace(EXAMPLE, threshold=a), t).cdf(levels) for t in times] for a in thresholds
    ]
    assert_close(law.cdf(levels), one_by_one)
