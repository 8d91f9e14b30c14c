"""Sections 3 and 4: the deliveries before a stock-out, and passage times."""

from dataclasses import replace
from math import comb

import numpy as np
import pytest
from scipy import optimize, special, stats

import restock as rs
from tests.library.cases import EXAMPLE
from tests.library.checks import assert_close, assert_mean, assert_share, integral, passage_kinks

Q = np.exp(-2)  # in the running example, where λ = 1/2, d = 6 and α/μ = 4


def convolution(n, amount, to=0):
    """The paper's D_x⁽ⁿ⁾ for the running example, by inclusion and exclusion."""
    q = np.exp(-(4 - to) / 2)
    if n == 0:
        return float(amount >= 0)
    rests = np.maximum(amount - 6 * n - (4 - to) * np.arange(n + 1), 0)
    terms = (comb(n, k) * (-q) ** k * special.gammainc(n, z / 2) for k, z in enumerate(rests))
    return sum(terms) / (1 - q) ** n


def printed_formula(t, to, start):
    """Section 4's distribution of the passage time, as the paper prints it."""
    q, p = np.exp(-(4 - to) / 2), np.exp(-(min(4, start) - to) / 2)
    later = sum(convolution(n, t + to - start, to) * q * (1 - q) ** (n - 1) for n in range(1, 15))
    return p * (t >= start - to) + (1 - p) * later


def phi(s):
    return np.exp(-6 * s) * 0.5 * (1 - Q * np.exp(-4 * s)) / (0.5 + s)


@pytest.fixture(scope="module")
def deliveries_before_stock_out():
    paths = rs.simulate(EXAMPLE, 1200, paths=4000, rng=2)
    return [(d := paths.deliveries(i))[d < end] for i, end in enumerate(paths.first_passage())]


def test_delivery_count_is_geometric():
    law, geometric, n = rs.delivery_count(EXAMPLE), stats.geom(Q, loc=-1), np.arange(-1, 80, 0.5)
    for method in ("pmf", "cdf", "sf"):
        assert_close(getattr(law, method)(n), getattr(geometric, method)(n))
    assert_close([law.mean(), law.var()], geometric.stats())


def test_delivery_count_matches_simulation(deliveries_before_stock_out):
    counts, n = np.array([len(times) for times in deliveries_before_stock_out]), np.arange(10)
    assert_share(counts[:, None] == n, rs.delivery_count(EXAMPLE).pmf(n))


@pytest.mark.parametrize("to", [0, 3])
def test_delivery_amount_is_a_truncated_exponential(to):
    law, y = rs.delivery_amount(EXAMPLE, to), np.linspace(5, 11, 48)
    truncated = stats.truncexpon((4 - to) / 2, loc=6, scale=2)
    for method in ("pdf", "cdf", "sf"):
        assert_close(getattr(law, method)(y), getattr(truncated, method)(y))
    assert_close([law.mean(), law.var()], truncated.stats())


def test_delivery_amount_matches_simulation(deliveries_before_stock_out):
    amounts = np.concatenate([np.diff(times, prepend=0) for times in deliveries_before_stock_out])
    y = np.linspace(6, 10, 9)
    assert_share(amounts[:, None] <= y, rs.delivery_amount(EXAMPLE).cdf(y))


@pytest.mark.parametrize("t", [9, 10, 15, 17, 21, 33, 60])
def test_stock_out_time_follows_the_series_of_convolutions(t):
    expected = sum(convolution(n, t - 10) * Q * (1 - Q) ** n for n in range(15))
    assert_close(rs.first_passage(EXAMPLE).cdf(t), expected)


def test_stock_out_time_has_an_atom_and_then_gaps():
    law = rs.first_passage(EXAMPLE)
    assert law.atoms() == pytest.approx({10: Q})
    assert law.pdf([10.1, 15.9, 20.1, 21.9]).tolist() == [0, 0, 0, 0]
    assert np.all(law.pdf([16.1, 19.9, 22.1]) > 0)


def test_mean_stock_out_time_follows_walds_identity(model):
    added = rs.delivery_count(model).mean() * rs.delivery_amount(model).mean()
    assert_close(rs.first_passage(model).mean(), (model.capacity + added) / model.demand_rate)


def test_mean_stock_out_time_is_the_printed_formula():
    threshold = np.linspace(0, 10, 11)
    growth = np.exp(threshold / 2)
    mean = rs.first_passage(replace(EXAMPLE, threshold=threshold)).mean()
    assert_close(mean, (10 - threshold) * growth + 2 * (growth - 1))


@pytest.mark.parametrize("s", [0.05, 0.4])
def test_stock_out_time_has_the_stated_laplace_transform(s):
    law, kinks = rs.first_passage(EXAMPLE), np.arange(0, 600, 2)
    transform = integral(lambda t: s * np.exp(-s * t) * law.cdf(t), 0, 600, kinks)
    assert_close(transform, Q * np.exp(-10 * s) / (1 - phi(s)))


def test_stock_out_time_has_an_exponential_tail():
    theta = optimize.brentq(lambda x: phi(-x) - 1, 1e-3, 0.4, xtol=1e-17)
    slope, t = phi(-theta + 1e-20j).imag / 1e-20, np.array([500, 2000, 30_000])
    assert_close(rs.first_passage(EXAMPLE).sf(t), Q * np.exp(-theta * (t - 10)) / -(theta * slope))


def test_stock_out_time_matches_simulation(model, paths):
    t = paths.horizon * np.linspace(0.03, 1, 12)
    assert_share(paths.first_passage()[:, None] <= t, rs.first_passage(model).cdf(t))


@pytest.mark.parametrize(("to", "start"), [(0, 4), (1, 7), (3.5, 10)])
def test_passage_from_the_threshold_or_above_is_the_printed_formula(to, start):
    times = [2, 5, 9.5, 14, 23, 50]
    expected = [printed_formula(t, to, start) for t in times]
    assert_close(rs.first_passage(EXAMPLE, to, start).cdf(times), expected)


def test_passage_from_below_the_threshold_corrects_the_printed_formula():
    """A refilled stock cannot be empty before time 10, so only the unvisited paths count."""
    law = rs.first_passage(EXAMPLE, start=1)
    assert_close(law.cdf(9.5), np.exp(-0.5))
    assert round(printed_formula(9.5, to=0, start=1), 6) == 0.650471
    times = rs.simulate(EXAMPLE, 10, paths=40_000, rng=3, start=1).first_passage()
    assert_share(times <= 9.5, law.cdf(9.5))


@pytest.mark.parametrize("t", [0.7, 2.5, 9.5, 10.4, 17, 60])
def test_passage_from_below_the_threshold_conditions_on_the_first_visit(t):
    full, kinks = rs.first_passage(EXAMPLE, to=1), t - passage_kinks(EXAMPLE, to=1)
    visited = integral(lambda v: np.exp(-v / 2) / 2 * full.sf(t - v), 0, min(t, 2), kinks)
    assert_close(rs.first_passage(EXAMPLE, 1, 3).sf(t), (t < 2) * np.exp(-t / 2) + visited)


@pytest.mark.parametrize(("to", "start"), [(0, 1), (1, 3.5), (2, 4), (1, 8)])
def test_passage_between_any_two_levels_matches_simulation(to, start):
    times = rs.simulate(EXAMPLE, 900, paths=10_000, rng=4, start=start).first_passage(to)
    law, t = rs.first_passage(EXAMPLE, to, start), np.linspace(0.3, 60, 12)
    assert_share(times[:, None] <= t, law.cdf(t))
    assert_mean(times, law.mean())


@pytest.mark.parametrize(("to", "start"), [(4, 10), (5, 8), (2, 2), (10, 10), (0, 0)])
def test_passage_is_a_straight_fall_when_no_delivery_can_come_in_time(to, start):
    law, fall = rs.first_passage(EXAMPLE, to, start), start - to
    assert law.atoms() == {fall: 1}
    assert (law.cdf(fall - 1e-9), law.cdf(fall), law.mean(), law.std()) == (0, 1, fall, 0)


def test_passage_broadcasts_levels_against_times():
    targets, starts, t = [0, 1, 2], [2, 4, 10], np.array([3, 12, 80])
    law = rs.first_passage(EXAMPLE, np.c_[targets], starts)
    one_by_one = [[rs.first_passage(EXAMPLE, x, y).sf(t) for y in starts] for x in targets]
    assert_close(law.sf(t[:, None, None]), np.moveaxis(one_by_one, 2, 0))
