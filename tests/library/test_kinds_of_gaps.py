"""Each form of distribution is recognised as the right kind of gaps."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

import restock as rs
from tests.library.cases import COSTS, EXAMPLE
from tests.library.checks import assert_close, assert_mean


def cost(gaps):
    return rs.average_cost(EXAMPLE, COSTS, gaps)


def test_a_distribution_of_ours_with_one_value_is_a_timetable():
    law = rs.first_passage(EXAMPLE, to=8)
    assert cost(law) == cost(2) == 7
    assert rs.simulate(EXAMPLE, 20, 1, gaps=law).deliveries().tolist() == [6, 12, 18]


@pytest.mark.parametrize("to", [3, 4 - 1e-9], ids=["mixed", "almost fixed"])
def test_a_tie_with_the_atom_of_a_mixed_distribution_is_refused_and_the_fix_works(to):
    law = rs.first_passage(EXAMPLE, to=to, start=to + 2)
    with pytest.raises(rs.Refusal, match=r"drain time must .*multiple.*atom.*log of draws"):
        cost(law)
    draws = law.rvs(2000, rng=1).round(2)
    assert_mean(rs.simulate(EXAMPLE, 18_000, 20, 1, gaps=draws).average_cost(COSTS), cost(draws))


@pytest.mark.skipif(
    not hasattr(stats, "Binomial"), reason="SciPy before 1.16 has no such distribution"
)
def test_a_new_style_discrete_distribution_is_known_whatever_its_class_is_called():
    law = stats.Binomial(n=2, p=0.5)
    public = "support", "mean", "median", "pmf", "ccdf", "sample"
    renamed = SimpleNamespace(**{name: getattr(law, name) for name in public})
    assert_close([cost(law), cost(renamed)], cost([0, 1, 1, 2]))


def test_listed_values_may_be_short_floats():
    short = stats.rv_discrete(values=(np.float32([0.1, 2.3]), np.float32([0.25, 0.75])))
    assert_close(cost(short), cost([0.1, 2.3, 2.3, 2.3]))
    assert_close(cost(short(loc=0.5)), cost([0.6, 2.8, 2.8, 2.8]))


@pytest.mark.parametrize(("law", "method"), [(stats.expon(), "sf"), (stats.poisson(2), "pmf")])
def test_a_distribution_that_gives_nan_is_named_as_the_cause(law, method, monkeypatch):
    monkeypatch.setattr(type(law.dist), f"_{method}", lambda _, s, *__: np.full(s.shape, np.nan))
    with pytest.raises(rs.Refusal, match=r"gaps must .*probabilities.*got nan"):
        cost(law)
