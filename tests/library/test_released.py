"""What earlier releases drew, stored and offered. The recorded values came from those releases."""

import inspect
import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import scipy
from scipy import stats

import restock as rs
from restock import patterns, plotting, printing, sampling, special
from restock._gaps.reading import read_gaps
from tests.library.cases import COSTS, EXAMPLE, new_style_uniform
from tests.library.checks import assert_close

VERSION_0_2 = Path(__file__).with_name("released-0.2.pickle")
PICKLED = (
    b"(ccopy_reg\n_reconstructor\np0\n(crestock.model\nModel\np1\nc__builtin__\nobjec"
    b"t\np2\nNtp3\nRp4\n(dp5\nVcapacity\np6\nF10.0\nsVthreshold\np7\nF4.0\nsVdemand_rate\n"
    b"p8\nF1.0\nsVvisit_rate\np9\nF0.5\nsbg0\n(crestock.model\nCosts\np10\ng2\nNtp11\nRp1"
    b"2\n(dp13\nVempty\np14\nF20.0\nsVholding\np15\nF1.0\nsVdelivery\np16\nF0.0\nsbtp17\n."
)


@pytest.mark.parametrize(
    ("gaps", "paths", "horizon", "last_delivery"),
    [
        (None, 1, 200000, 199993.87824364344),
        (None, 10, 5000, 4995.238563948596),
        (None, 9000, 50, 43.1151544373436),
        (stats.gamma(0.5, scale=4), 1, 200000, 199996.54763999005),
        (stats.gamma(0.5, scale=4), 10, 5000, 4998.555321628642),
        (stats.gamma(0.5, scale=4), 9000, 50, 41.33467720935082),
        (stats.poisson(2), 1, 200000, 200000.0),
        (stats.poisson(2), 10, 5000, 4999.0),
        (stats.poisson(2), 9000, 50, 44.0),
        (new_style_uniform(1, 3), 1, 200000, 199993.20156005342),
        (new_style_uniform(1, 3), 10, 5000, 4995.032543462467),
        (new_style_uniform(1, 3), 9000, 50, 47.12093518621866),
    ],
)
def test_a_seed_gives_the_released_paths(gaps, paths, horizon, last_delivery):
    run = rs.simulate(EXAMPLE, horizon, paths, rng=7, gaps=gaps)
    assert_close(run.deliveries(paths - 1)[-1], last_delivery, rel=1e-14)


@pytest.mark.parametrize(
    ("law", "draws"),
    [
        (rs.level(EXAMPLE, 20), [6.189518881339, 9.0862012135, 7.572457399732]),
        (rs.first_passage(EXAMPLE), [55.94896433313, 121.8156433239, 82.21354051322]),
        (rs.stationary(EXAMPLE), [7.000763732837, 9.177710407757, 8.205485521962]),
        (rs.delivery_count(EXAMPLE), [6.0, 15.0, 10.0]),
        (rs.delivery_amount(EXAMPLE), [7.555223945695, 8.990336456899, 8.221621057132]),
    ],
)
def test_a_seed_gives_the_released_draws(law, draws):
    assert_close(law.rvs(3, rng=7), draws, rel=1e-12)


def stored(name, file="released.pickle"):
    """An object that the release pickled, with rows of (method, arguments, what it gave)."""
    return pickle.loads(Path(__file__).with_name(file).read_bytes())[name]


@pytest.mark.parametrize(
    "name",
    [
        *("level", "first_passage", "stationary", "delivery_count", "delivery_amount"),
        *("Poisson paths", "timetable paths", "log paths", "law paths"),
    ],
)
def test_released_distributions_and_paths_open_and_give_what_they_gave(name):
    thing, calls = stored(name)
    assert len(calls) >= 5
    for method, arguments, value in calls:
        assert_close(getattr(thing, method)(*arguments), value, rel=1e-12, note=method)


@pytest.mark.parametrize(
    "name",
    [
        "replay",
        "replay with no unit",
        "Poisson",
        "log",
        "gamma",
        "whole",
        "listed",
        "mixed",
        "count",
    ],
)
def test_released_replays_and_paths_of_every_kind_of_gaps_open_and_can_be_stored_again(name):
    if name in ("gamma", "whole", "listed") and np.__version__.startswith("1."):
        pytest.skip("a SciPy distribution holds a generator of NumPy 2, which NumPy 1 cannot open")
    paths, calls = pickle.loads(stored(name, "released-replays.pickle"))
    for one in paths, pickle.loads(pickle.dumps(paths)):
        for method, arguments, value in calls:
            assert_close(getattr(one, method)(*arguments), value, rel=1e-12, note=method)


@pytest.mark.parametrize("name", pickle.loads(VERSION_0_2.read_bytes()))
def test_what_version_0_2_pickled_opens_and_can_be_stored_again(name):
    """Paths for each kind of gaps, replays, and the distributions."""
    if name.startswith("SciPy") and np.__version__.startswith("1."):
        pytest.skip("a SciPy distribution holds objects of NumPy 2, which NumPy 1 cannot open")
    if name.startswith("SciPy new") and not scipy.__version__.startswith("1.17."):
        pytest.skip("the pickle holds private classes of SciPy 1.17")
    thing, calls = pickle.loads(stored(name, VERSION_0_2.name))
    assert len(calls) >= 5
    for one in thing, pickle.loads(pickle.dumps(thing)):
        for method, arguments, value in calls:
            assert_close(getattr(one, method)(*arguments), value, rel=1e-12, note=method)


@pytest.mark.skipif(not scipy.__version__.startswith("1.17."), reason="pickled with SciPy 1.17")
@pytest.mark.parametrize("name", ["truncated normal", "binomial", "poisson_binom"])
def test_paths_of_version_0_1_with_unusual_scipy_gaps_give_the_same_visits(name):
    paths, visits = pickle.loads(stored(name, "released-scipy.pickle"))
    assert_close(paths.visits(1), visits, rel=1e-12)


def test_the_names_tank_and_for_each_tank_still_work():
    Tank, gaps = patterns.Tank, [1, 2, 3]

    def run(method, *at):
        return patterns.for_each_tank(method, EXAMPLE, COSTS, gaps, *at)

    assert run(Tank.H, 1.0) == rs.waiting_cost(EXAMPLE, COSTS, 1, gaps)
    assert_close(run(Tank.H_slope, 0.0), -20 / 2)  # −C₁/(μm)
    assert run(Tank.C, 4.0) == rs.average_cost(EXAMPLE, COSTS, gaps)
    assert run(Tank.best_threshold) == 1.5
    assert run(Tank.best_for_targets, 0.999) == 2.5


@pytest.mark.parametrize("loc", [0, 0.25])
def test_a_seed_gives_scipys_draws_from_listed_values(loc):
    law = stats.rv_discrete(values=([0.5, 3, 7, 9], [0.5, 0.3, 0, 0.2]))(loc=loc)
    expected = law.rvs(size=(40, 50), random_state=np.random.default_rng(1))
    assert_close(read_gaps(law).draw(np.random.default_rng(1), (40, 50)), expected)


def test_plotting_still_offers_the_helpers_that_draw_nothing():
    homes = {
        rs: "read_dates",
        printing: "compare estimate euros or_say_why percent_above plain",
        sampling: "sample sample_costs side_by_side time_grid trace",
        special: "lower_lambert_w",
    }
    for home, names in homes.items():
        for name in names.split():
            assert getattr(plotting, name) is getattr(home, name)
            assert name in plotting.__all__


def test_a_released_model_and_costs_open_and_work():
    model, costs = pickle.loads(PICKLED)
    assert (model, costs) == (EXAMPLE, COSTS)
    assert rs.average_cost(replace(model, threshold=4), costs) == rs.average_cost(EXAMPLE, COSTS)


@pytest.mark.parametrize("name", [name for name in rs.__all__ if name != "Refusal"])
def test_help_opens_with_a_readable_signature(name):
    thing = getattr(rs, name)
    methods = [m for n, m in vars(thing).items() if n[0] != "_" and inspect.isfunction(m)]
    max_length = {"advise": 370, "Advice": 280}.get(name, 200)  # these have 13 and 12 arguments
    for signature in map(inspect.signature, [thing, *methods]):
        assert len(str(signature)) < max_length
        assert not any(word in str(signature) for word in ("Any", "numpy.", "typing."))
