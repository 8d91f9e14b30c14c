"""The high-precision reference, against itself and against general-purpose mpmath."""

import pytest

from tests.library import reference
from tests.library.cases import EXAMPLE
from tests.library.checks import assert_close
from tests.library.reference import mp


@pytest.mark.parametrize(("n", "z"), [(1, 0.3), (7, 30), (400, 350), (400, 900)])
def test_erlang_tails_are_the_incomplete_gamma_function(n, z):
    expected = [mp.gammainc(n, *ends, regularized=True) for ends in ((0, z), (z, mp.inf))]
    assert_close([float(p) for p in reference._erlang(n, mp.mpf(z))], expected, rel=1e-15)


@pytest.mark.parametrize("r", [None, mp.mpf(0.5)], ids=["from full", "from below"])
@pytest.mark.parametrize(("d", "c", "u"), [(3, 2, 170), (0, 0.5, 12), (20, 8, 900)])
def test_series_and_residues_agree(d, c, u, r):
    d, c, u = map(mp.mpf, (d, c, u))
    residues = reference.by_poles(d, c, u, r, poles=8)
    assert_close([float(p) for p in reference.by_series(d, c, u, r)], residues, rel=1e-14)


def test_staying_above_from_time_zero_is_the_passage_distribution():
    chance = float(reference.stays_above(EXAMPLE, 1, 0, 30))
    assert_close(chance, reference.passage(EXAMPLE, 30, to=1)["sf"], rel=1e-14)
