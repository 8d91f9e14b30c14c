"""The helpers of the chapters on costs."""

from dataclasses import replace

import numpy as np
import pytest

import restock as rs
from restock.printing import percent_above
from restock.sampling import sample_costs
from restock.special import lower_lambert_w
from tests.library.checks import assert_mean

MODEL = rs.Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
COSTS = rs.Costs(empty=20, holding=1, delivery=7)


def agrees(spent, exact):
    error = spent.std(axis=0, ddof=1) / np.sqrt(len(spent))
    return np.all(abs(spent.mean(axis=0) - exact) < 4 * error)


@pytest.mark.parametrize("gaps", [None, [0.5, 1, 7]])
def test_each_inventory_gets_a_column_of_its_own_costs(gaps):
    model = replace(MODEL, capacity=[10, 10, 20], threshold=[0, 10, 4])
    spent = sample_costs(model, COSTS, rng=1, gaps=gaps)
    assert spent.shape == (40, 3)
    assert agrees(spent, rs.average_cost(model, COSTS, gaps))


def test_arrays_of_costs_broadcast_against_the_model():
    model = rs.Model(capacity=10, threshold=[[2], [4]], demand_rate=1, visit_rate=0.5)
    costs = rs.Costs(empty=[5, 20, 50], holding=1)
    assert_mean(sample_costs(model, costs, rng=1), rs.average_cost(model, costs))


def test_a_seed_gives_each_inventory_the_same_visits():
    twins = replace(MODEL, threshold=[4, 4])
    assert np.array_equal(*sample_costs(twins, COSTS, rng=1).T)
    assert not np.array_equal(*sample_costs(twins, COSTS, rng=np.random.default_rng(1)).T)


def test_frequent_visits_get_fewer_paths_and_no_bias_from_the_start():
    model = replace(MODEL, visit_rate=200)
    spent = sample_costs(model, COSTS, paths=400, rng=1)
    assert spent.shape == (25,)
    assert agrees(spent, rs.average_cost(model, COSTS))


def test_only_unseen_stockouts_that_matter_are_left_out():
    model = replace(MODEL, threshold=[0, 8], visit_rate=3)
    expensive = replace(COSTS, empty=1e12)
    assert np.isinf(sample_costs(model, expensive, rng=1)).all(axis=0).tolist() == [False, True]
    assert np.isfinite(sample_costs(model, COSTS, rng=1)).all()
    assert np.isfinite(sample_costs(model, expensive, rng=1, gaps=1 / 3)).all()


@pytest.mark.parametrize("name", ["cycles", "paths"])
def test_a_sample_of_nothing_is_refused(name):
    with pytest.raises(ValueError, match=f"{name} must be .* got 0"):
        sample_costs(MODEL, COSTS, **{name: 0})


def test_percentages_of_nothing():
    assert percent_above([0, 1, 3], [0, 0, 2]).tolist() == [0, np.inf, 50]


@pytest.mark.parametrize("w", [-1.5, -30, -690])
def test_lambert_w_inverts_its_definition(w):
    assert lower_lambert_w(w * np.exp(w)) == pytest.approx(w, rel=1e-12)


@pytest.mark.parametrize("z", [-0.4, -1e-320, 0, 1])
def test_lambert_w_refuses_what_scipy_cannot_do(z):
    with pytest.raises(ValueError, match="z must be between"):
        lower_lambert_w(z)
