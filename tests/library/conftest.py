import pytest

import restock as rs
from tests.library.cases import MODELS


@pytest.fixture(scope="session", params=MODELS.values(), ids=list(MODELS))
def model(request):
    return request.param


@pytest.fixture(scope="session")
def paths(model):
    """Simulated paths of `model`, for ten times as long as a full stock lasts."""
    return rs.simulate(model, 10 * model.capacity / model.demand_rate, paths=40_000, rng=1)
