"""The library copies its inputs, so that changing them afterwards changes no result."""

import copy
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import restock as rs
from tests.library.cases import COSTS, EXAMPLE


@pytest.mark.parametrize("kind", [np.array, pd.Series, np.float32])
@pytest.mark.parametrize(
    "run",
    [
        lambda given: rs.replay(EXAMPLE, given),
        lambda given: rs.simulate(EXAMPLE, 50, paths=1, rng=1, gaps=given),
    ],
    ids=["replay", "simulate"],
)
def test_changing_a_log_afterwards_changes_no_path(run, kind):
    given = kind([1, np.pi, 7.0])
    paths = run(given)
    before = paths.visits().tolist()
    given[0] = 0.5
    paths.visits()[:] = 0
    assert paths.visits().tolist() == before


def test_changing_the_array_behind_a_distribution_changes_no_path():
    edges = np.array([0.0, 1, 2])
    paths = rs.simulate(EXAMPLE, 50, paths=1, rng=1, gaps=stats.rv_histogram(([1, 2], edges)))
    before = paths.visits().tolist()
    edges *= 2
    assert paths.visits().tolist() == before


@pytest.mark.parametrize(
    "again", [copy.copy, copy.deepcopy, lambda one: pickle.loads(pickle.dumps(one))]
)
def test_a_copy_of_a_model_or_of_costs_is_read_only(again):
    for one in replace(EXAMPLE, threshold=[1, 2]), replace(COSTS, empty=[1, 2]):
        assert again(one) == one
        with pytest.raises(ValueError, match="read-only"):
            again(one).symbols[0][0] = 99


@pytest.mark.parametrize(
    "make", [rs.stationary, rs.first_passage, rs.delivery_count, lambda model: rs.level(model, 9)]
)
@pytest.mark.parametrize("model", [EXAMPLE, replace(EXAMPLE, threshold=[1, 2])])
def test_an_attribute_set_on_a_distribution_changes_nothing(make, model):
    law, untouched = make(model), make(model)
    law.grid = np.linspace(0, 10, 5)
    assert np.array_equal(law.mean(), untouched.mean())
    assert (law.shape, repr(law)) == (untouched.shape, repr(untouched))
