"""Simulate the policy visit by visit. No formula is used, so this module can check them all."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import ArrayLike

from restock._checks import inputs, logs, questions
from restock._checks.inputs import Seed
from restock._gaps.kinds import Exponential
from restock._gaps.reading import GapsLike, read_gaps
from restock._gaps.visits import Batches, LoggedVisits, Visits
from restock._numerics.arrays import Array, Numbers, no_float_warnings
from restock._numerics.ties import Ties, snap
from restock.errors import Refusal
from restock.model import Costs, Model

_BLOCK_SIZE = 8192  # paths that are simulated together; they fit in the processor's cache
_MIN_PATHS_TO_VECTORISE = 60  # with fewer paths, a Python loop is faster than NumPy
_EXTRA_ROWS = 10  # a block gets room for this many more deliveries than the previous block had
_MAX_VALUES = 300_000_000  # in the result of one method of `Paths`: 2.4 GB


@no_float_warnings
def simulate(
    model: Model,
    horizon: float,
    paths: int = 10_000,
    rng: Seed = None,
    *,
    start: float | None = None,
    gaps: GapsLike | None = None,
) -> Paths:
    """Simulate independent sample paths of the stock from time 0 to `horizon`.

    A visit that finds the stock exactly at the threshold makes a delivery, even if rounding errors
    would put the stock slightly higher. The limits are 300 million visits in total and 2 million
    visits on one path.

    Parameters
    ----------
    model : Model
        A single inventory, with no arrays in its fields.
    horizon : float
        The time at which each path ends, above 0.
    paths : int, optional
        The number of paths.
    rng : int or numpy.random.Generator, optional
        The seed or random number generator. The same seed gives the same paths.
    start : float, optional
        The stock at time 0, from 0 to β. The default, ``None``, means a full stock.
    gaps : float, array_like or distribution, optional
        The independent times between visits. Give one number for a timetable, a sequence of
        observed gaps (each is equally likely), or a ``scipy.stats`` distribution. It replaces
        the model's `visit_rate`. The default, ``None``, means Poisson visits.

    Returns
    -------
    Paths
        The sample paths. Its methods measure a quantity on each path.

    Examples
    --------
    >>> model = Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
    >>> paths = simulate(model, horizon=200, paths=10_000, rng=1)
    >>> print(f"{paths.level(200).mean():.0f}")
    6
    >>> simulate(model, horizon=20, paths=1, gaps=3.5).deliveries().tolist()
    [7.0, 14.0]
    """
    questions.require_single_inventory(model)
    β = float(model.capacity)
    λ = float(model.visit_rate)
    end = inputs.single("horizon", inputs.positive("horizon", horizon))
    first = β if start is None else inputs.single("start", inputs.numbers("start", start))
    inputs.require("start", first, 0 <= first <= β, "from 0 to capacity ({})", β)
    count = inputs.count("paths", paths, least=1)

    distribution = Exponential.of(λ) if gaps is None else read_gaps(gaps)
    visits = Visits(distribution, end, count)
    visits.require_within_limits(distribution.expected_visits(end))
    seeds = inputs.generator("rng", rng).integers(2**63, size=math.ceil(count / _BLOCK_SIZE))
    return Paths(model, first, visits, seeds.tolist())


@no_float_warnings
def replay(model: Model, times: ArrayLike) -> Paths:
    """Apply the policy to given visit times, from a full stock at time 0 to the last visit.

    As in `simulate`, a visit that finds the stock exactly at the threshold makes a delivery.

    Parameters
    ----------
    model : Model
        A single inventory. Its `visit_rate` is not used.
    times : array_like
        The times of all visits, including idle visits, in the time unit of `demand_rate`. They
        must be at least 0 and in order, and may repeat. For a log of gaps, give
        ``np.cumsum(gaps)``.

    Returns
    -------
    Paths
        The one sample path that these visits produce.

    Examples
    --------
    >>> model = Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
    >>> path = replay(model, [2, 6, 7, 7, 18])
    >>> path.deliveries().tolist(), path.level(17).tolist()
    ([6.0, 18.0], [0.0])
    """
    questions.require_single_inventory(model)
    visits = LoggedVisits.at(logs.times(times))
    return Paths(model, float(model.capacity), visits, seeds=[0])  # one block; the seed is not used


def _deliveries_on_one_path(visits: Iterable[float], low_from: float, d: float) -> list[float]:
    """The policy: a visit refills a stock at or below α, and the stock is back at α after d."""
    deliveries = []
    for visit in visits:
        if visit >= low_from:
            deliveries.append(visit)
            low_from = visit + d
    return deliveries


def _deliveries_on_all_paths(batches: Batches, low_from: Array, d: float, rows: int) -> Array:
    """The delivery times, with a row for each path. A row starts with 0 and is padded with inf.

    `rows` is an estimate of the number of deliveries per path. The array grows if necessary.
    """
    # Row k holds each path's k-th delivery. `slot` is the flat index of a path's latest delivery.
    width = len(low_from)
    times = np.full((rows, width), np.inf)
    times[0] = 0
    slot = np.arange(width)
    for running, batch in batches:
        last_row = slot.max() // width
        if last_row + len(batch) + 1 >= len(times):
            more = np.full((len(times) // 2 + len(batch), width), np.inf)
            times = np.vstack([times, more])

        flat = times.ravel()
        due, latest = low_from[running], slot[running]
        if batch.shape[1] < min(len(batch), _MIN_PATHS_TO_VECTORISE):  # one path after another
            for path, visits in enumerate(batch.T):
                if found := _deliveries_on_one_path(visits.data, float(due[path]), d):
                    indices = latest[path] + width * np.arange(1, len(found) + 1)
                    flat[indices] = found
                    latest[path] = indices[-1]
                    due[path] = found[-1] + d
        else:  # the same policy, on many paths at once
            for visit in batch:
                low = (visit >= due).nonzero()[0]
                now = visit[low]
                indices = latest[low] + width
                flat[indices] = now
                latest[low] = indices
                due[low] = now + d
        low_from[running], slot[running] = due, latest

    # Keep one row of inf. A copy frees the rest, so that the next block can reuse their memory.
    last_row = slot.max() // width
    return times[: last_row + 2].copy().T


class Paths:
    """Sample paths of the stock, as returned by `simulate` and `replay`.

    Most methods return an array with one row for each path. If an argument is an array, its axes
    follow the first axis. A `Paths` can be pickled if its `gaps` can be pickled.

    Examples
    --------
    >>> model = Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
    >>> paths = simulate(model, horizon=20, paths=2, gaps=3.5)
    >>> paths.level([1, 7, 13]).tolist()
    [[9.0, 10.0, 4.0], [9.0, 10.0, 4.0]]
    """

    def __init__(self, model: Model, start: float, visits: Visits, seeds: list[int]) -> None:
        self.model, self.start, self.horizon = model, start, visits.horizon
        self._visits, self._seeds = visits, seeds
        self._blocks: list[Array] = []
        α, β, μ, _ = map(float, model.symbols)
        first_low = float(self._ties.first_tick((start - α) / μ, β / μ, self.horizon))
        d = float(self._ties.first_tick((β - α) / μ, β / μ, self.horizon))
        rows = _EXTRA_ROWS
        for block in range(len(seeds)):
            low_from = np.full(self._width(block), first_low)
            deliveries = _deliveries_on_all_paths(self._visit_batches(block), low_from, d, rows)
            self._blocks.append(visits.time(deliveries))
            rows = deliveries.shape[1] + _EXTRA_ROWS

    def __len__(self) -> int:
        return self._visits.paths

    def __repr__(self) -> str:
        return f"<Paths: {len(self)} up to time {self.horizon:g}>"

    def level(self, t: ArrayLike) -> Array:
        """The stock at time `t`.

        Parameters
        ----------
        t : float or array_like
            The time, from 0 to the horizon.

        Returns
        -------
        ndarray
            The stock on each path, after any delivery at exactly that time.
        """

        def measure(times: Array, t: float) -> Array:
            cycle = self._ties.at_or_before(times, t).sum(axis=1, dtype=np.int32) - 1
            began = times[np.arange(len(times)), cycle]
            return self._stock(self._initial_stocks(times)[cycle], began, t)

        return self._measure(measure, self._check_time("t", t))

    def first_passage(self, to: ArrayLike = 0) -> Array:
        """The time at which the stock first falls to `to`.

        Parameters
        ----------
        to : float or array_like, optional
            The level, from 0 to the stock at time 0. The default, 0, is a stock-out.

        Returns
        -------
        ndarray
            The time on each path, or ``inf`` if the stock has not fallen to `to` by the horizon.
        """

        def measure(times: Array, to: float) -> Array:
            return self._passage_times(times, to).min(axis=1)

        return self._measure(measure, self._check_level(to))

    def delivery_count(self, to: ArrayLike = 0) -> Array:
        """The number of deliveries before the stock first falls to `to`.

        Parameters
        ----------
        to : float or array_like, optional
            The level, from 0 to the stock at time 0. The default, 0, is a stock-out.

        Returns
        -------
        ndarray
            The number on each path, or ``inf`` if the stock has not fallen to `to` by the horizon.
        """

        def measure(times: Array, to: float) -> Array:
            reached = self._passage_times(times, to) < np.inf
            return np.where(reached.any(axis=1), reached.argmax(axis=1), np.inf)

        return self._measure(measure, self._check_level(to))

    def first_delivery(self) -> Array:
        """The time of the first delivery.

        Returns
        -------
        ndarray
            The time on each path, or ``inf`` if there is no delivery by the horizon.
        """
        first = np.concatenate([times[:, 1] for times in self._blocks])
        in_time = self._ties.at_or_before(first, self.horizon)
        return np.where(in_time, np.minimum(first, self.horizon), np.inf)

    def deliveries_by(self, t: ArrayLike) -> Array:
        """The number of deliveries up to and including time `t`.

        Parameters
        ----------
        t : float or array_like
            The time, from 0 to the horizon.

        Returns
        -------
        ndarray
            The number on each path.
        """

        def measure(times: Array, t: float) -> Array:
            return np.count_nonzero(self._ties.at_or_before(times[:, 1:], t), axis=1)

        return self._measure(measure, self._check_time("t", t))

    def minimum(self, t1: ArrayLike, t2: ArrayLike) -> Array:
        """The lowest stock level from time `t1` to time `t2`.

        Parameters
        ----------
        t1, t2 : float or array_like
            The start and the end of the interval, with 0 ≤ `t1` ≤ `t2` ≤ horizon.

        Returns
        -------
        ndarray
            The lowest level on each path, including the level just before each delivery.
        """
        t1 = self._check_time("t1", t1)
        t2 = self._check_time("t2", t2)
        inputs.common_shape(t1=t1, t2=t2)
        inputs.require("t2", t2, t2 >= t1, "at least t1 ({})", t1)

        def measure(times: Array, t1: float, t2: float) -> Array:
            begins, ends = times[:, :-1], times[:, 1:]
            lows = self._stock(self._initial_stocks(times), begins, np.minimum(ends, t2))
            overlaps = self._ties.at_or_before(begins, t2) & ~self._ties.at_or_before(ends, t1)
            return lows.min(axis=1, where=overlaps, initial=np.inf)

        return self._measure(measure, t1, t2)

    def average_cost(self, costs: Costs) -> Array:
        """The average cost per unit of time.

        Parameters
        ----------
        costs : Costs
            The shortage, holding and delivery costs.

        Returns
        -------
        ndarray
            The total cost of each path from time 0 to the horizon, divided by the horizon.
        """
        inputs.instance("costs", costs, Costs)
        rate = self.model.demand_rate

        def measure(times: Array, empty: float, holding: float, delivery: float) -> Array:
            initial = self._initial_stocks(times)
            lengths = np.diff(np.minimum(times, self.horizon))
            time_to_empty = initial / rate + self._ties.tolerance(self.horizon)
            time_in_stock = np.where(lengths <= time_to_empty, lengths, initial / rate)
            mean_stock = initial - rate * time_in_stock / 2
            running = empty * (lengths - time_in_stock) + holding * time_in_stock * mean_stock
            deliveries = self._ties.at_or_before(times[:, 1:], self.horizon).sum(axis=1)
            return (running.sum(axis=1) + delivery * deliveries) / self.horizon

        return self._measure(measure, costs.empty, costs.holding, costs.delivery)

    def deliveries(self, path: int = 0) -> Array:
        """The times of the deliveries on one path.

        Parameters
        ----------
        path : int, optional
            The index of the path, counted from 0.

        Returns
        -------
        ndarray
            The times up to the horizon, in order.
        """
        block, row = self._locate(path)
        return self._until_horizon(self._blocks[block][row, 1:])

    @no_float_warnings
    def visits(self, path: int = 0) -> Array:
        """The times of all visits on one path, including idle visits.

        Parameters
        ----------
        path : int, optional
            The index of the path, counted from 0.

        Returns
        -------
        ndarray
            The times up to the horizon, in order.
        """
        block, row = self._locate(path)
        columns = np.arange(self._width(block))
        batches = self._visit_batches(block)
        own = [batch[:, columns[running] == row].ravel() for running, batch in batches]
        return self._until_horizon(self._visits.time(np.concatenate(own)))

    @property
    def _ties(self) -> Ties:
        return self._visits.ties

    def _until_horizon(self, times: Array) -> Array:
        return np.minimum(times[self._ties.at_or_before(times, self.horizon)], self.horizon)

    def _width(self, block: int) -> int:
        return min(_BLOCK_SIZE, len(self) - block * _BLOCK_SIZE)

    def _visit_batches(self, block: int) -> Batches:
        """Idle visits are not stored. They are drawn again from the block's seed."""
        return self._visits.batches(self._seeds[block], self._width(block))

    def _locate(self, path: int) -> tuple[int, int]:
        if inputs.count("path", path, least=0) >= len(self):
            raise Refusal(f"path must be from 0 to {len(self) - 1}, got {path}")
        return divmod(int(path), _BLOCK_SIZE)

    def _check_time(self, name: str, value: ArrayLike) -> Array:
        t = inputs.non_negative(name, value)
        in_time = self._ties.at_or_before(t, self.horizon)
        inputs.require(name, t, in_time, "at most the horizon ({})", self.horizon)
        return np.minimum(t, self.horizon)

    def _check_level(self, to: ArrayLike) -> Array:
        levels = inputs.non_negative("to", to)
        inputs.require("to", levels, levels <= self.start, "at most the start ({})", self.start)
        return levels

    def _passage_times(self, times: Array, to: float) -> Array:
        """When the stock falls to `to` in each cycle, or inf if the cycle or the run ends first."""
        μ, begins, ends = self.model.demand_rate, times[:, :-1], times[:, 1:]
        passage = begins + (self._initial_stocks(times) - to) / μ
        in_time = self._ties.at_or_before(passage, np.minimum(ends, self.horizon), scale=to / μ)
        passage = np.minimum(self._ties.as_typed(passage, passage + to / μ), self.horizon)
        return np.where(in_time & (begins < np.inf), passage, np.inf)

    def _initial_stocks(self, times: Array) -> Array:
        """The stock at the beginning of each cycle."""
        return np.append(self.start, np.full(times.shape[1] - 2, self.model.capacity))

    def _stock(self, top: Array, begin: Array, end: Numbers) -> Array:
        μ = self.model.demand_rate
        stock = self._ties.as_typed(top - μ * np.maximum(end - begin, 0), top + μ * end)
        return np.maximum(snap(stock, 0, top), 0)

    @no_float_warnings
    def _measure(self, measure: Callable[..., Array], *arguments: Numbers) -> Array:
        arrays = np.broadcast_arrays(*arguments)
        if len(self) * arrays[0].size > _MAX_VALUES:
            raise Refusal(
                f"{len(self)} paths at {arrays[0].size} points are too many: the limit is "
                f"{_MAX_VALUES:,} values. Use fewer paths or fewer points."
            )
        values = np.empty((len(self), *arrays[0].shape))
        for index in np.ndindex(arrays[0].shape):
            point = [array[index] for array in arrays]
            values[:, *index] = np.concatenate([measure(b, *point) for b in self._blocks])
        return values
