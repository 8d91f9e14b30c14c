"""SciPy's transformed distributions and other unusual ones, given as gaps.

`.ci/oldest` also runs this file on SciPy 1.15, the first version that has them.
"""

import copy
import pickle
import threading
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

import restock as rs
from tests.library.any_gaps import by_fractions, by_gamma_series
from tests.library.cases import PRICES, VILLAGE
from tests.library.checks import assert_close, assert_mean

pytestmark = pytest.mark.skipif(not hasattr(stats, "Normal"), reason="needs SciPy 1.15")
needs_discrete = pytest.mark.skipif(not hasattr(stats, "Binomial"), reason="needs SciPy 1.16")

MODEL = replace(VILLAGE, threshold=8)


def normal():
    return stats.Normal(mu=0.5, sigma=0.6)


def uniform(a=1, b=3):
    return stats.Uniform(a=a, b=b)


# A function that makes a distribution, and the same distribution by another formula.
LOGNORMAL = stats.lognorm(0.6, scale=np.exp(0.5))
TRUNCATED = stats.truncnorm(-0.5 / 0.6, np.inf, loc=0.5, scale=0.6)
CASES = {
    "exp": (lambda: stats.exp(normal()), LOGNORMAL),
    "exp of a standard normal": (lambda: stats.exp(stats.Normal()), stats.lognorm(1)),
    "shifted and scaled": (
        lambda: 2 * stats.exp(normal()) + 1,
        stats.lognorm(0.6, loc=1, scale=2 * np.exp(0.5)),
    ),
    "truncate": (lambda: stats.truncate(normal(), lb=0), TRUNCATED),
    "abs": (lambda: stats.abs(normal()), stats.foldnorm(0.5 / 0.6, scale=0.6)),
    "square": (lambda: uniform(0, 2) ** 2, stats.powerlaw(0.5, scale=4)),
    "power of two": (lambda: 2 ** uniform(), stats.loguniform(2, 8)),
    "order statistic": (
        lambda: stats.order_statistic(uniform(), r=2, n=5),
        stats.beta(2, 4, loc=1, scale=2),
    ),
    "mixture": (
        lambda: stats.Mixture([uniform(), uniform(3, 9)], weights=[0.7, 0.3]),
        stats.rv_histogram(([7, 3], [1, 3, 9]), density=False),
    ),
    "mixture of transformed": (
        lambda: stats.Mixture([stats.truncate(normal(), lb=0), stats.truncate(normal(), lb=0)]),
        TRUNCATED,
    ),
    "make_distribution": (lambda: stats.make_distribution(stats.gamma)(a=2.0), stats.gamma(2)),
    "poisson_binom": (lambda: stats.poisson_binom([0.8] * 4), stats.binom(4, 0.8)),
    "shifted poisson_binom": (
        lambda: stats.poisson_binom([0.8] * 4, loc=0.5),
        stats.binom(4, 0.8, loc=0.5),
    ),
}
# SciPy cannot pickle the others.
PICKLABLE = ["truncate", "abs", "order statistic", "mixture of transformed", "poisson_binom"]


def answers(gaps):
    return [
        rs.average_cost(MODEL, PRICES, gaps),
        rs.availability(MODEL, gaps),
        rs.delivery_rate(MODEL, gaps),
    ]


@pytest.mark.parametrize("name", CASES)
def test_formulas_and_simulation_agree_with_another_form_of_the_distribution(name):
    make, same = CASES[name]
    expected = answers(same)
    assert_close(answers(make()), expected, rel=1e-6)
    paths = rs.simulate(MODEL, 1500, paths=20, rng=1, gaps=make())
    assert_mean(paths.average_cost(PRICES), expected[0])


def test_a_transformed_gamma_distribution_agrees_with_the_gamma_series():
    gaps = 0.5 * stats.make_distribution(stats.gamma)(a=4.0) + 0.25
    assert_close(answers(gaps), by_gamma_series(30, 8, 2.5, PRICES, 4, 0.5, 0.25), rel=1e-6)


def test_poisson_binom_agrees_with_exact_fractions():
    log = [0, 1, 1, 1, 1, 2, 2, 2]  # the sum of Bernoulli(1/2) and Bernoulli(3/4)
    assert_close(answers(stats.poisson_binom([0.5, 0.75])), by_fractions(30, 8, 2.5, PRICES, log))


@needs_discrete
def test_a_discrete_distribution_from_make_distribution_agrees_with_exact_fractions():
    gaps = stats.make_distribution(stats.randint)(low=1, high=4)
    assert_close(answers(gaps), by_fractions(30, 8, 2.5, PRICES, [1, 2, 3]))


@pytest.mark.parametrize(
    ("name", "cost", "first_visits"),
    [
        ("exp", 36.469180396, [1.6015356477, 2.4729853538, 7.8104049333]),
        ("poisson_binom", 31.3853847628, [4.0, 8.0, 10.0]),
    ],
)
def test_costs_and_draws_are_those_of_version_0_1(name, cost, first_visits):
    gaps = CASES[name][0]()
    assert_close(rs.average_cost(MODEL, PRICES, gaps), cost)
    assert_close(rs.simulate(MODEL, 40, 3, rng=5, gaps=gaps).visits(2)[:3], first_visits)


@pytest.mark.parametrize("name", CASES)
def test_paths_and_their_copies_draw_the_same_visits_again(name):
    paths = rs.simulate(MODEL, 60, paths=2, rng=1, gaps=CASES[name][0]())
    visits = paths.visits(1)
    assert_close(rs.replay(MODEL, visits).deliveries(), paths.deliveries(1))

    copies = [copy.deepcopy(paths)]
    if name in PICKLABLE:
        once = pickle.loads(pickle.dumps(paths))
        copies += [once, pickle.loads(pickle.dumps(once))]
    for other in copies:
        assert other.visits(1).tolist() == visits.tolist()


def test_changing_a_mixture_afterwards_changes_no_path():
    weights = np.array([0.7, 0.3])
    gaps = stats.Mixture([uniform(), stats.abs(normal())], weights=weights)
    paths = rs.simulate(MODEL, 60, paths=1, rng=1, gaps=gaps)
    before = paths.visits().tolist()
    weights[:] = 0, 1
    assert paths.visits().tolist() == before


@pytest.mark.parametrize("survival", ["sf", "ccdf"])
@pytest.mark.parametrize("draw", ["rvs", "sample"])
def test_a_users_own_distribution_may_mix_the_two_styles_and_need_not_be_copyable(survival, draw):
    same = stats.uniform(1, 2)
    draws = {"rvs": same.rvs, "sample": lambda shape, rng: same.rvs(shape, random_state=rng)}
    methods = {survival: same.sf, draw: draws[draw], "support": same.support, "mean": same.mean}
    gaps = SimpleNamespace(**methods, lock=threading.Lock())
    assert answers(gaps) == answers(same)
    got, expected = (rs.simulate(MODEL, 30, 1, rng=1, gaps=g).visits() for g in (gaps, same))
    assert got.tolist() == expected.tolist()
