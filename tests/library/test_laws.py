"""One set of checks, run on each of the library's distributions."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

import restock as rs
from tests.library.cases import EXAMPLE, MODELS, scaled
from tests.library.checks import assert_close, assert_share, integral, level_kinks, passage_kinks

OTHER, EVERY_VISIT = MODELS["other units"], MODELS["threshold at capacity"]


def level(model, t):
    return rs.level(model, t), level_kinks(model, t)


def passage(model, **descent):
    law = rs.first_passage(model, **descent)
    return law, [*passage_kinks(model, **descent), *law.mean() * np.geomspace(0.1, 100, 40)]


# Each distribution, with the points where its density is not smooth.
LAWS = {
    "level before any delivery": level(EXAMPLE, 3),
    "level with a moving atom": level(EXAMPLE, 8),
    "level after several cycles": level(OTHER, 21),
    "level when every visit delivers": level(EVERY_VISIT, 2),
    "stock-out time": passage(EXAMPLE),
    "stock-out time when every visit delivers": passage(EVERY_VISIT),
    "passage from below the threshold": passage(EXAMPLE, to=2, start=3),
    "passage with no help": passage(EXAMPLE, to=5),
    "delivery count": (rs.delivery_count(EXAMPLE), []),
    "delivery count with no help": (rs.delivery_count(EXAMPLE, to=5), []),
    "delivery amount": (rs.delivery_amount(OTHER, to=100), []),
    "delivery amount with no help": (rs.delivery_amount(EXAMPLE, to=5), []),
} | {f"stationary, {name}": (rs.stationary(m), [m.threshold]) for name, m in MODELS.items()}

each_law = pytest.mark.parametrize("law", [law for law, _ in LAWS.values()], ids=list(LAWS))
each_law_with_kinks = pytest.mark.parametrize(("law", "kinks"), LAWS.values(), ids=list(LAWS))


def expectation(law, kinks, function, end=np.inf):
    low, high = law.support()
    top = min(high, end, 100 * law.mean())
    spread = integral(lambda x: function(x) * law.pdf(x), low, top, kinks) if top > low else 0
    return spread + sum(function(x) * mass for x, mass in law.atoms().items() if x <= end)


@each_law_with_kinks
def test_density_and_atoms_have_total_mass_one(law, kinks):
    assert_close(expectation(law, kinks, np.ones_like), 1)


@each_law_with_kinks
def test_cdf_is_the_mass_so_far(law, kinks):
    assert_close(law.cdf(law.mean()), expectation(law, kinks, np.ones_like, law.mean()))


@each_law_with_kinks
def test_moments_match_integration(law, kinks):
    mean = law.mean()
    moments = expectation(law, kinks, lambda x: np.array([x, (x - mean) ** 2]))
    assert_close([mean, law.var()], moments)
    assert_close(law.std() ** 2, law.var())


@each_law
def test_cdf_rises_and_sf_is_its_complement(law):
    x = np.linspace(-1, 3 * law.mean() + 1, 101)
    assert np.all(np.diff(law.cdf(x)) >= -1e-15)
    assert_close(law.cdf(x) + law.sf(x), 1, rel=1e-12)


@each_law
def test_nothing_lies_outside_the_support(law):
    low, high = law.support()
    below, above = [-np.inf, -1e308, low - 1e-9], [high + 1e-9, high + 1e308, np.inf]
    assert law.cdf(below + above).tolist() == law.sf(above + below).tolist() == [0, 0, 0, 1, 1, 1]
    assert not law.pdf(below + above).any()
    assert not law.pmf(below + above).any()
    assert law.ppf([0, 1]).tolist() == [low, high]


@each_law
def test_cdf_is_right_continuous_and_jumps_by_each_atom(law):
    for place, mass in list(law.atoms().items())[:5]:
        before, at, after = law.cdf(place + 1e-13 * max(law.mean(), 1) * np.array([-1, 0, 1]))
        assert_close([at - before, law.pmf(place), after], [mass, mass, at])
        assert law.ppf(at - mass / 2) == place


@each_law
def test_ppf_is_the_least_value_that_reaches_each_probability(law):
    q = np.array([1e-12, 1e-3, 0.2, 0.5, 0.77, 0.999, 1 - 1e-9])
    x = law.ppf(q)
    before, after = x + 1e-12 * (1 + law.mean()) * np.c_[[-1, 1]]
    lower = (law.cdf(before) < q) & (q <= law.cdf(after))
    upper = (law.sf(before) > 1 - q) & (1 - q >= law.sf(after))
    assert np.all(np.where(q < 0.5, lower, upper))


@each_law
def test_samples_follow_the_cdf(law):
    samples, x = law.rvs(400, rng=1), law.mean() + law.std() * np.array([-0.7, 0, 0.7])
    assert_share(samples[:, None] <= x, law.cdf(x))
    assert_close(law.rvs((2, 2), random_state=1).ravel(), samples[:4])


@each_law
def test_scalars_give_floats_and_arrays_keep_their_shape(law):
    for method in (law.cdf, law.sf, law.pdf, law.pmf, law.ppf):
        assert type(method(0.5)) is float
        assert method(np.full((2, 1), 0.5)).shape == (2, 1)
        assert method(np.empty((0, 3))).shape == (0, 3)
    for value in (law.mean(), law.std(), law.var(), law.rvs(rng=1), *law.support()):
        assert type(value) is float


@pytest.mark.parametrize(
    "make",
    [
        rs.stationary,
        rs.first_passage,
        rs.delivery_count,
        rs.delivery_amount,
        lambda m: rs.level(m, 8),
    ],
    ids=["stationary", "passage", "count", "amount", "level"],
)
def test_an_array_of_distributions_matches_its_members(make):
    def summary(law):
        at = [law.cdf(7), law.sf(17), law.pdf(7), law.pmf(0), law.ppf(0.6)]
        return np.array([*at, law.mean(), law.std(), *law.support()])

    laws = make(replace(EXAMPLE, threshold=[0, 4, 10]))
    assert_close(
        summary(laws).T, [summary(make(replace(EXAMPLE, threshold=a))) for a in (0, 4, 10)]
    )
    assert laws.rvs(rng=1).shape == (3,)


def test_a_quantile_at_the_edge_of_a_gap_is_its_left_end():
    law = rs.first_passage(EXAMPLE)
    assert law.ppf(law.cdf(13)) == 10
    count = rs.delivery_count(EXAMPLE)
    assert count.ppf(count.cdf(np.arange(50))).tolist() == list(range(50))


def test_what_is_beyond_the_largest_float_is_infinite():
    for law in (rs.first_passage(scaled(0, 1000)), rs.delivery_count(scaled(0, 1000))):
        assert law.mean() == law.var() == law.ppf(0.5) == np.inf


def test_a_quantile_is_found_in_few_steps_however_wide_the_range(monkeypatch):
    law, calls = rs.first_passage(scaled(0, 950)), []
    cdf = type(law)._cdf
    monkeypatch.setattr(type(law), "_cdf", lambda law, x: calls.append(x) or cdf(law, x))
    assert_close(law.cdf(law.ppf(1e-280)), 1e-280)
    assert 0 < len(calls) < 80


@each_law
def test_isf_is_the_least_value_that_leaves_each_probability_above_it(law):
    q = np.array([0.999, 0.6, 0.5, 0.01, 1e-9, 1e-30, 1e-250])
    x = law.isf(q)
    before, after = x + 1e-13 * (1 + x + law.mean()) * np.c_[[-1, 1]]
    assert np.all((law.sf(before) > q) & (q >= law.sf(after)))
    assert law.isf([1, 0]).tolist() == list(law.support())


@each_law
def test_median_and_interval_are_quantiles(law):
    assert law.median() == law.ppf(0.5)
    assert_close(law.interval(0.9), law.ppf([0.05, 0.95]))
    assert law.interval(1) == law.support()


def test_the_far_tail_of_isf_has_nine_digits():
    law, q = rs.first_passage(EXAMPLE), np.array([1e-17, 1e-100, 1e-290])
    assert_close(law.sf(law.isf(q)), q)
    deliveries = np.ceil(np.log(q) / np.log1p(-np.exp(-2))) - 1
    assert rs.delivery_count(EXAMPLE).isf(q).tolist() == deliveries.tolist()


@each_law
def test_a_distribution_prints_as_the_call_that_makes_it_and_can_be_pickled(law):
    for again in eval(repr(law), vars(rs)), pickle.loads(pickle.dumps(law)):
        assert (again.mean(), again.std()) == (law.mean(), law.std())
