"""The results have no jump where the library switches between numerical methods."""

import numpy as np
import pytest
from scipy import optimize, stats

import restock as rs
from restock._numerics import convolution
from restock._numerics.arrays import no_float_warnings
from restock._numerics.geometric_sum import _UnitRateSum
from restock._numerics.special import poisson_pmf
from tests.library.cases import scaled
from tests.library.checks import assert_close, integral

SIDES = np.array([1 - 1e-14, 1 + 1e-14])


@pytest.mark.parametrize("method", ["cdf", "sf", "pdf"])
@pytest.mark.parametrize(("d", "c"), [(0, 0.01), (0, 1), (3, 2), (30, 4), (0, 200), (800, 200)])
def test_no_jump_from_the_sum_to_the_exponential_tail(d, c, method):
    t = d + c + no_float_warnings(_UnitRateSum)(d, c).tail_start * SIDES
    before, after = getattr(rs.first_passage(scaled(d, c)), method)(t)
    assert before > 1e-290
    assert_close(after, before)


@pytest.mark.parametrize("c", [1e-3, 1, 2, 3, 60])
@pytest.mark.parametrize("d", [0, 5])
def test_no_jump_where_the_threshold_chooses_the_method(d, c):
    t = (d + c) * np.array([1.7, 3.3, 12.7, 25.9, 44.1, 90.3])
    for method in ("cdf", "sf", "pdf"):
        assert_close(*(getattr(rs.first_passage(scaled(d, side)), method)(t) for side in c * SIDES))


@pytest.mark.parametrize("c", [0.01, 1, 5, 80])
def test_exact_and_fourier_convolutions_agree_where_they_meet(c):
    n, z = np.full(9, 25), 25 * min(c / 2, 1) * np.linspace(0.2, 1.8, 9)
    assert_close(convolution.fourier_density(c, n, z), convolution.exact_density(c, n, z))
    value, _ = convolution.fourier_tail(c, 0, n, z[:1] * np.linspace(1, 6, 9))
    exact = convolution.exact_tail(c, n, z[:1] * np.linspace(1, 6, 9))
    assert_close(value * (-np.expm1(-c)) ** 25, exact)


@pytest.mark.parametrize(("d", "c"), [(3, 2), (0, 6), (40, 5)])
def test_no_jump_as_terms_enter_and_leave_the_sum(d, c):
    law = rs.first_passage(scaled(d, c))
    t = (d + 1) * np.arange(20, 24.0) + d + c
    masses = [integral(law.pdf, t[i], t[i + 1], np.arange(t[i], t[i + 1])) for i in range(3)]
    assert_close(-np.diff(law.sf(t)), masses)


@pytest.mark.parametrize("d", [1e-3, 0.5, 3, 30, 1000])
def test_no_jump_from_the_oscillating_sum_to_its_limit(d):
    values = rs.waiting_probability(scaled(d, 0), np.geomspace(1e-3, 1e11, 1500))
    ringing = np.flatnonzero(values != 1 / (1 + d))
    assert_close(values[ringing[-5:]], 1 / (1 + d), rel=1e-11)


def test_no_jump_in_the_poisson_probability_at_stirlings_series():
    n, mean = np.c_[[98.0, 99, 100, 101]], np.array([40.0, 100, 300])
    assert_close(poisson_pmf(n, mean), stats.poisson.pmf(n, mean), rel=1e-12)


def test_no_jump_from_the_complement_to_the_direct_tail_of_the_level():
    law = rs.level(scaled(3, 2), 9.3)
    x = optimize.brentq(lambda x: law.cdf(x) - 0.98, 0, 5, xtol=1e-15)
    assert_close(*law.sf(x * SIDES))


def test_no_jump_as_the_start_crosses_the_threshold():
    law, t = rs.first_passage(scaled(3, 2), 0.5, np.c_[2 * SIDES]), [1, 3, 5.2, 17, 900]
    assert_close(*law.cdf(t))
    assert_close(*law.sf(t))


def test_no_jump_in_staying_above_at_the_drain_time_or_the_threshold():
    model = scaled(3, 2)
    assert_close(*rs.stays_above(model, 0.5, np.c_[3 * SIDES], [4, 6, 30]))
    assert_close(*rs.stays_above(model, np.c_[2 * SIDES], 7, [7, 8, 9.5]))
