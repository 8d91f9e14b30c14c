"""Simulations of bearable size for the chapters, and what they give, in a form fit to draw."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from restock._checks import inputs, questions
from restock._checks.inputs import Seed
from restock._gaps.reading import GapsLike
from restock._numerics.arrays import Array
from restock.cost import average_cost
from restock.model import Costs, Model
from restock.printing import read_samples
from restock.simulation import Paths, simulate

_VISITS = 25_000_000  # about a second's work
_FEWEST_PATHS = 500
_LONGEST_PATH = 1_000_000  # visits: well within what `simulate` allows
_POINTS = 1201  # finer than a figure's pixels
_POINTS_A_GAP = 5  # a spike is about one gap between visits wide
_FEWEST_LONG_PATHS = 10  # for an error bar, or to have seen stock-outs
_NEGLIGIBLE = 0.002  # as a share of the cost


def sample(
    model: Model, horizon: float, paths: int = 10_000, rng: Seed = None, **options: Any
) -> Paths:
    """`simulate`, cut down to 25 million visits at the model's visit rate.

    It gives up paths first. It shortens the horizon only if 500 paths are still too many, or if
    a path would have over a million visits. `options`, such as ``start``, go to `simulate`.

    >>> model = Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
    >>> sample(model, horizon=100, paths=1000, rng=1)
    <Paths: 1000 up to time 100>
    """
    λ = _visit_rate(model)
    wanted = inputs.count("paths", paths, least=1)
    end = inputs.single("horizon", inputs.numbers("horizon", horizon, infinite=True))
    inputs.require("horizon", end, end > 0, "greater than 0")
    visits_a_path = min(_VISITS / min(wanted, _FEWEST_PATHS), _LONGEST_PATH)
    end = min(end, visits_a_path / λ)
    affordable = round(min(wanted, _VISITS / (λ * end)))
    return simulate(model, end, affordable, rng, **options)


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
    fewest = min(paths, _FEWEST_LONG_PATHS)
    most_cycles = min(_VISITS / (fewest * visits.sum()), _LONGEST_PATH / visits.max())
    cycles = max(min(cycles, int(most_cycles)), 1)
    most_paths = round(_VISITS / (cycles * visits.sum()))
    return cycles * cycle, max(min(paths, most_paths), fewest)


def _misses_stockouts(run: Paths, costs: Costs, gaps: GapsLike | None) -> bool:
    if np.isfinite(run.first_passage()).sum() >= min(len(run), _FEWEST_LONG_PATHS):
        return False
    of_stockouts = average_cost(run.model, Costs(empty=costs.empty, holding=0), gaps)
    return bool(of_stockouts > _NEGLIGIBLE * average_cost(run.model, costs, gaps))


def time_grid(model: Model, end: float) -> Array:
    """Times from 0 to `end`, so close that a curve through them misses no spike."""
    gaps = _visit_rate(model) * inputs.single("end", inputs.positive("end", end))
    inputs.require("visit_rate * end", gaps, gaps <= 1e6, "at most a million")
    return np.linspace(0, end, max(_POINTS, round(_POINTS_A_GAP * gaps)))


def _visit_rate(model: Model) -> float:
    inputs.instance("model", model, Model)
    return inputs.single("visit_rate", np.asarray(model.visit_rate))


def side_by_side(columns: Sequence[ArrayLike]) -> Array:
    """A table with a row for each path. If `sample` gave some columns more, those are cut.

    >>> side_by_side([[1, 2, 3], [4, 5]]).tolist()
    [[1.0, 4.0], [2.0, 5.0]]
    """
    inputs.count("the number of columns", len(columns), least=1)
    values = [read_samples(column) for column in columns]
    rows = min(len(column) for column in values)
    return np.column_stack([column[:rows] for column in values])


def trace(paths: Paths, path: int = 0) -> tuple[Array, Array]:
    """The times and levels of the corners of one simulated path."""
    rate, deliveries = float(paths.model.demand_rate), paths.deliveries(path)
    corners, top = [], paths.start
    for begin, end in zip([0, *deliveries], [*deliveries, paths.horizon], strict=True):
        dry = min(begin + top / rate, end)
        low = max(top - rate * (end - begin), 0)
        corners += [(begin, top), (dry, low), (end, low)]
        top = float(paths.model.capacity)
    times, levels = np.transpose(corners)
    return times, levels
