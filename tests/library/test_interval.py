"""Section 4: π, the probability of staying above a level throughout an interval."""

from dataclasses import replace

import numpy as np
import pytest

import restock as rs
from tests.library.cases import EXAMPLE
from tests.library.checks import assert_close, assert_share, integral


@pytest.mark.parametrize("tanks", [(0.3, 2.2), (0.83, 0.97), (1.37, 1.8), (4.1, 6.3)])
def test_staying_above_matches_simulation(model, paths, tanks):
    t1, t2 = np.multiply(tanks, model.capacity / model.demand_rate)
    x = model.capacity * np.array([0, 0.11, 0.31, 0.52, 0.9])
    assert_share(paths.minimum(t1, t2)[:, None] > x, rs.stays_above(model, x, t1, t2))


@pytest.mark.parametrize(("x", "t1", "t2"), [(0, 8, 9), (0, 8, 25), (1, 20, 22), (3, 13, 40)])
def test_staying_above_is_the_passage_law_averaged_over_the_level(x, t1, t2):
    level = rs.level(EXAMPLE, t1)

    def lasts(start):
        return rs.first_passage(EXAMPLE, x, start).sf(t2 - t1)

    # With whole numbers for input, every kink is at a whole number.
    spread = integral(lambda y: level.pdf(y) * lasts(y), x, 10, range(10))
    atoms = sum(mass * lasts(y) for y, mass in level.atoms().items() if y > x)
    assert_close(rs.stays_above(EXAMPLE, x, t1, t2), spread + atoms)


@pytest.mark.parametrize("x", [4, 5.5, 9])
def test_staying_above_the_threshold_needs_enough_stock_at_the_start(x):
    t1, window = np.c_[[1, 7, 14, 50]], np.array([0, 0.5, 2, 7])
    expected = rs.level(EXAMPLE, t1).sf(x + window)
    assert_close(rs.stays_above(EXAMPLE, x, t1, t1 + window), expected)


def test_staying_above_is_certain_below_the_tank_and_impossible_at_its_top():
    assert rs.stays_above(EXAMPLE, [-np.inf, -1, 10, 11, np.inf], 20, 30).tolist() == [
        1,
        1,
        0,
        0,
        0,
    ]


def test_staying_above_forgets_the_start_in_the_long_run():
    t1 = np.array([1e3, 1e9, 1e15])
    assert_close(rs.stays_above(EXAMPLE, 1, t1, t1), rs.stationary(EXAMPLE).sf(1))
    assert_close(rs.stays_above(EXAMPLE, 1, t1, t1 + 16), rs.stays_above(EXAMPLE, 1, 500, 516))


def test_staying_above_broadcasts_over_models_levels_and_times():
    thresholds, levels, t1 = [0, 4, 10], [0, 2, 5], np.array([1, 8, 30])
    models = replace(EXAMPLE, threshold=np.reshape(thresholds, (3, 1, 1)))
    one_by_one = [
        [[rs.stays_above(replace(EXAMPLE, threshold=a), x, t, t + 3) for t in t1] for x in levels]
        for a in thresholds
    ]
    assert_close(rs.stays_above(models, np.c_[levels], t1, t1 + 3), one_by_one)
