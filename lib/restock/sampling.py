"""Run simulations of limited size for the chapters, and prepare the results for plotting."""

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

_MAX_VISITS = 25_000_000  # takes about a second
_MIN_PATHS = 500
_MAX_VISITS_PER_PATH = 1_000_000  # half of the limit of `simulate`
_MIN_POINTS = 1201  # more than a figure has pixels across
_POINTS_PER_GAP = 5  # a peak of a curve is about one mean gap wide
_MIN_LONG_PATHS = 10  # needed for an error bar, and for an estimate of the shortage cost
_NEGLIGIBLE = 0.002  # a fraction of the average cost


def sample(
    model: Model, horizon: float, paths: int = 10_000, rng: Seed = None, **options: Any
) -> Paths:
    """Call `simulate`, but limit the work to 25 million visits at the model's visit rate.

    To meet the limit, the number of paths is reduced first. The horizon is shortened only if 500
    paths are still too many, or if one path would have over a million visits.

    Parameters
    ----------
    model : Model
        A single inventory, with no arrays in its fields.
    horizon : float
        The requested length of each path, above 0. It may be ``inf``.
    paths : int, optional
        The requested number of paths.
    rng : int or numpy.random.Generator, optional
        The seed or random number generator. The same seed gives the same paths.
    **options
        Further arguments of `simulate`, such as ``start``.

    Returns
    -------
    Paths
        The sample paths. ``len`` and the attribute ``horizon`` give their actual size.

    Examples
    --------
    >>> model = Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
    >>> sample(model, horizon=100, paths=1000, rng=1)
    <Paths: 1000 up to time 100>
    """
    λ = _visit_rate(model)
    wanted = inputs.count("paths", paths, least=1)
    end = inputs.single("horizon", inputs.numbers("horizon", horizon, infinite=True))
    inputs.require("horizon", end, end > 0, "greater than 0")
    visits_per_path = min(_MAX_VISITS / min(wanted, _MIN_PATHS), _MAX_VISITS_PER_PATH)
    end = min(end, visits_per_path / λ)
    count = round(min(wanted, _MAX_VISITS / (λ * end)))
    return simulate(model, end, count, rng, **options)


def sample_costs(
    model: Model,
    costs: Costs,
    cycles: int = 1000,
    paths: int = 40,
    rng: Seed = None,
    gaps: GapsLike | None = None,
) -> Array:
    """Simulate the average cost per unit of time, for one or several inventories.

    Each path starts halfway between β and α, which gives less bias than starting full. To stay
    within 25 million visits, the number of paths is reduced to no fewer than 10, and then the
    number of cycles is reduced.

    Parameters
    ----------
    model : Model
        The inventory, or an array of inventories.
    costs : Costs
        The shortage, holding and delivery costs.
    cycles : int, optional
        The requested length of each path, as a multiple of the longest mean cycle.
    paths : int, optional
        The requested number of paths.
    rng : int or numpy.random.Generator, optional
        The seed or random number generator. A seed gives each inventory the same visits.
    gaps : float, array_like or distribution, optional
        The independent times between visits. Give one number for a timetable, a sequence of
        observed gaps (each is equally likely), or a ``scipy.stats`` distribution. It replaces
        the model's `visit_rate`. The default, ``None``, means Poisson visits.

    Returns
    -------
    ndarray
        The average costs, with a row for each path and a column for each inventory. A column
        is ``inf`` if stock-outs affect the cost but are too rare to appear in the simulation.

    Examples
    --------
    >>> model = Model(capacity=10, threshold=[2, 4, 6], demand_rate=1, visit_rate=0.5)
    >>> sample_costs(model, Costs(empty=20, holding=1), rng=1).mean(axis=0).round(1).tolist()
    [6.4, 6.5, 7.0]
    """
    shape = questions.check_model(model, costs=costs)
    horizon, count = _horizon_and_paths(model, shape, cycles, paths)
    columns = []
    for α, β, μ, λ, C1, C2, C3 in np.broadcast(*model.symbols, *costs.symbols):
        one = Model(capacity=β, threshold=α, demand_rate=μ, visit_rate=λ)
        one_costs = Costs(empty=C1, holding=C2, delivery=C3)
        run = simulate(one, horizon, count, rng, start=(α + β) / 2, gaps=gaps)
        spent = run.average_cost(one_costs)
        columns.append(spent + np.inf if _misses_stockouts(run, one_costs, gaps) else spent)
    return np.transpose(columns).reshape(count, *shape)


def _horizon_and_paths(
    model: Model, shape: tuple[int, ...], cycles: int, paths: int
) -> tuple[float, int]:
    """The horizon, in whole cycles, and the number of paths."""
    cycles, paths = inputs.count("cycles", cycles, least=1), inputs.count("paths", paths, least=1)
    cycle = float(np.max(model.mean_cycle))
    visits = cycle * np.broadcast_to(model.visit_rate, shape)  # per path and cycle
    min_paths = min(paths, _MIN_LONG_PATHS)
    max_cycles = min(_MAX_VISITS / (min_paths * visits.sum()), _MAX_VISITS_PER_PATH / visits.max())
    cycles = max(min(cycles, int(max_cycles)), 1)
    max_paths = round(_MAX_VISITS / (cycles * visits.sum()))
    return cycles * cycle, max(min(paths, max_paths), min_paths)


def _misses_stockouts(run: Paths, costs: Costs, gaps: GapsLike | None) -> bool:
    """Whether too few paths had a stock-out, although the shortage cost is not negligible."""
    if np.isfinite(run.first_passage()).sum() >= min(len(run), _MIN_LONG_PATHS):
        return False
    shortage_cost = average_cost(run.model, Costs(empty=costs.empty, holding=0), gaps)
    return bool(shortage_cost > _NEGLIGIBLE * average_cost(run.model, costs, gaps))


def time_grid(model: Model, end: float) -> Array:
    """Equally spaced times, close enough that a plotted curve misses no narrow peak.

    Parameters
    ----------
    model : Model
        The inventory. A higher visit rate needs more times.
    end : float
        The last time, above 0.

    Returns
    -------
    ndarray
        At least 1,201 times from 0 to `end`.

    Examples
    --------
    >>> model = Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
    >>> time_grid(model, 120)[:3].tolist()
    [0.0, 0.1, 0.2]
    """
    gaps = _visit_rate(model) * inputs.single("end", inputs.positive("end", end))
    inputs.require("visit_rate * end", gaps, gaps <= 1e6, "at most a million")
    return np.linspace(0, end, max(_MIN_POINTS, round(_POINTS_PER_GAP * gaps)))


def _visit_rate(model: Model) -> float:
    inputs.instance("model", model, Model)
    return inputs.single("visit_rate", np.asarray(model.visit_rate))


def side_by_side(columns: Sequence[ArrayLike]) -> Array:
    """Combine the results of several simulations as the columns of one table.

    Parameters
    ----------
    columns : sequence of array_like
        For each simulation, one value for each path. The numbers of paths may differ.

    Returns
    -------
    ndarray
        A table with a row for each path. Longer columns are cut to the length of the shortest.

    Examples
    --------
    >>> side_by_side([[1, 2, 3], [4, 5]]).tolist()
    [[1.0, 4.0], [2.0, 5.0]]
    """
    inputs.count("the number of columns", len(columns), least=1)
    values = [read_samples(column) for column in columns]
    rows = min(len(column) for column in values)
    return np.column_stack([column[:rows] for column in values])


def trace(paths: Paths, path: int = 0) -> tuple[Array, Array]:
    """The corners of one sample path. Straight lines between them give the whole path.

    Parameters
    ----------
    paths : Paths
        The result of `simulate`, `sample` or `replay`.
    path : int, optional
        The index of the path, counted from 0.

    Returns
    -------
    times, levels : ndarray
        The time and the stock level at each corner. A corner may be repeated.

    Examples
    --------
    >>> model = Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
    >>> times, levels = trace(simulate(model, horizon=9, paths=1, gaps=7))
    >>> times.tolist(), levels.tolist()
    ([0.0, 7.0, 7.0, 7.0, 9.0, 9.0], [10.0, 3.0, 3.0, 10.0, 8.0, 8.0])
    """
    rate, deliveries = float(paths.model.demand_rate), paths.deliveries(path)
    corners, top = [], paths.start
    for begin, end in zip([0, *deliveries], [*deliveries, paths.horizon], strict=True):
        empty_at = min(begin + top / rate, end)
        low = max(top - rate * (end - begin), 0)
        corners += [(begin, top), (empty_at, low), (end, low)]
        top = float(paths.model.capacity)
    times, levels = np.transpose(corners)
    return times, levels
