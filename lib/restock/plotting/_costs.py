"""The edge cases of the chapters on costs."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from restock._checks import inputs, questions
from restock._checks.inputs import Seed
from restock._gaps.reading import GapsLike
from restock._numerics.arrays import Array, Numbers, float_or_array, no_float_warnings
from restock.cost import average_cost
from restock.model import Costs, Model
from restock.plotting._samples import LONGEST_PATH, VISITS
from restock.simulation import Paths, simulate

_FEWEST_PATHS = 10  # for an error bar, or to have seen stock-outs
_NEGLIGIBLE = 0.002  # as a share of the cost


def sample_costs(
    model: Model,
    costs: Costs,
    cycles: int = 1000,
    paths: int = 40,
    rng: Seed = None,
    gaps: GapsLike | None = None,
) -> Array:
    """The simulated cost per unit of time: a row for each path, a column for each inventory.

    Every path lasts `cycles` times the longest mean cycle, and starts halfway from β to α, which
    biases it less than a full start. A number as `rng` gives each inventory the same visits.
    To stay within 25 million visits it gives up paths, down to 10, and then cycles.
    Where stock-outs add to the cost but are too rare to simulate, the column is ``inf``.

    >>> model = Model(capacity=10, threshold=[2, 4, 6], demand_rate=1, visit_rate=0.5)
    >>> sample_costs(model, Costs(empty=20, holding=1), rng=1).mean(axis=0).round(1).tolist()
    [6.4, 6.5, 7.0]
    """
    shape = questions.check_model(model, costs=costs)
    horizon, count = _affordable(model, shape, cycles, paths)
    columns = []
    for α, β, μ, λ, C1, C2, C3 in np.broadcast(*model.symbols, *costs.symbols):
        one = Model(capacity=β, threshold=α, demand_rate=μ, visit_rate=λ)
        prices = Costs(empty=C1, holding=C2, delivery=C3)
        run = simulate(one, horizon, count, rng, start=(α + β) / 2, gaps=gaps)
        spent = run.average_cost(prices)
        columns.append(spent + np.inf if _misses_stockouts(run, prices, gaps) else spent)
    return np.transpose(columns).reshape(count, *shape)


def _affordable(model: Model, shape: tuple[int, ...], cycles: int, paths: int) -> tuple[float, int]:
    """The horizon, in whole cycles, and the number of paths."""
    cycles, paths = inputs.count("cycles", cycles, least=1), inputs.count("paths", paths, least=1)
    cycle = float(np.max(model.mean_cycle))
    visits = cycle * np.broadcast_to(model.visit_rate, shape)  # on one path, in that time
    fewest = min(paths, _FEWEST_PATHS)
    most_cycles = min(VISITS / (fewest * visits.sum()), LONGEST_PATH / visits.max())
    cycles = max(min(cycles, int(most_cycles)), 1)
    most_paths = round(VISITS / (cycles * visits.sum()))
    return cycles * cycle, max(min(paths, most_paths), fewest)


def _misses_stockouts(run: Paths, costs: Costs, gaps: GapsLike | None) -> bool:
    if np.isfinite(run.first_passage()).sum() >= min(len(run), _FEWEST_PATHS):
        return False
    of_stockouts = average_cost(run.model, Costs(empty=costs.empty, holding=0), gaps)
    return bool(of_stockouts > _NEGLIGIBLE * average_cost(run.model, costs, gaps))


@no_float_warnings
def percent_above(cost: ArrayLike, least: ArrayLike) -> Numbers:
    """By how many per cent `cost` exceeds `least`. It is 0 if it does not, even when both are 0.

    >>> percent_above([50, 40], 40).tolist()
    [25.0, 0.0]
    """
    cost, least = inputs.non_negative("cost", cost), inputs.non_negative("least", least)
    return float_or_array(np.where(cost > least, 100 * (cost - least) / least, 0.0))


def lower_lambert_w(z: float) -> float:
    """W₋₁(z), from SciPy. A `z` so near 0 that it has lost digits is refused.

    >>> round(lower_lambert_w(-3 * np.exp(-3)), 9)
    -3.0
    """
    z = inputs.single("z", inputs.numbers("z", z))
    inputs.require("z", z, -1 / np.e < z < -1e-300, "between -1/e and -1e-300")
    return float(special.lambertw(z, k=-1).real)
