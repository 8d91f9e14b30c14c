"""What the chapters count on paths, and the tail that they draw."""

from dataclasses import replace

import mpmath
import numpy as np
import pytest

import restock as rs
from tests.library.cases import EXAMPLE
from tests.library.checks import assert_close


@pytest.mark.parametrize("gaps", [None, 2.7], ids=["poisson", "clockwork"])
@pytest.mark.parametrize(("start", "to"), [(10, 0), (10, 3), (2, 1)])
def test_counts_agree_with_the_list_of_deliveries(gaps, start, to):
    paths = rs.simulate(EXAMPLE, 40, paths=60, rng=1, start=start, gaps=gaps)
    counts, passages = paths.delivery_count(to), paths.first_passage(to)
    for i in range(len(paths)):
        deliveries = paths.deliveries(i)
        before = sum(deliveries < passages[i]) if passages[i] < np.inf else np.inf
        assert counts[i] == before
        assert paths.first_delivery()[i] == deliveries[0]
        by_then = paths.deliveries_by([0, deliveries[0], 17, 40])[i]
        assert by_then.tolist() == [0, 1, sum(deliveries <= 17), len(deliveries)]


def test_a_delivery_after_the_horizon_has_not_come():
    paths = rs.simulate(EXAMPLE, 5, paths=9, rng=1)
    assert (paths.first_delivery() == np.inf).all()
    assert not paths.deliveries_by(5).any()


@pytest.mark.parametrize("threshold", [0.5, 4, 10])
@pytest.mark.parametrize("visit_rate", [0.01, 0.5, 3])
def test_the_tail_is_that_of_result_3e_in_high_precision(threshold, visit_rate):
    model = replace(EXAMPLE, threshold=threshold, visit_rate=visit_rate)
    theta, factor = rs.stockout_tail(model)
    with mpmath.workdps(40):
        α, β, μ, λ = (mpmath.mpf(float(value)) for value in model.symbols)
        d, q = (β - α) / μ, mpmath.exp(-λ * α / μ)

        def φ(s):
            return mpmath.exp(-s * d) * λ * (1 - q * mpmath.exp(-s * α / μ)) / (λ + s)

        root = mpmath.findroot(lambda θ: φ(-θ) - 1, (theta / 2, 2 * theta), solver="anderson")
        assert_close([theta, factor], [root, q / (root * abs(mpmath.diff(φ, -root)))])


def test_the_tail_of_many_inventories_is_that_of_each():
    both = rs.stockout_tail(replace(EXAMPLE, threshold=[4, 9]))
    assert_close(np.transpose(both)[0], rs.stockout_tail(EXAMPLE))
