"""The model's rule, followed visit by visit. It uses no formula, so it can check them all."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import ArrayLike

from restock._checks import inputs, logs, questions
from restock._checks.inputs import Seed
from restock._gaps.kinds import Exponential
from restock._gaps.reading import GapsLike, read_gaps
from restock._gaps.visits import LoggedVisits, Slabs, Visits
from restock._numerics.arrays import Array, Numbers, no_float_warnings
from restock._numerics.ties import Ties, snap
from restock.errors import Refusal
from restock.model import Costs, Model

_BLOCK = 8192  # paths advanced together: few enough to stay in the processor's cache
_FEW_PATHS = 60  # for fewer, a plain loop is quicker than a call to NumPy for each visit
_SPARE_ROWS = 10  # of deliveries, since each block needs about as many as the one before
_MOST_VALUES = 300_000_000  # in one measurement: 2.4 GB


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
    """Simulate independent paths of the stock from time 0 to `horizon`.

    A visit that finds the stock at the threshold, in the decimals that you typed, delivers.
    More than 300 million visits in all, or 2 million on one path, are refused.

    Returns a `Paths`, whose methods measure each path.

    >>> model = Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
    >>> paths = simulate(model, horizon=200, paths=10_000, rng=1)
    >>> print(f"{paths.level(200).mean():.0f}")
    6
    >>> simulate(model, horizon=20, paths=1, gaps=3.5).deliveries().tolist()
    [7.0, 14.0]

    Parameters
    ----------
    paths
        How many paths.
    rng
        A seed or a ``numpy.random.Generator``. The same seed gives the same paths.
    start
        The stock at time 0. ``None`` means full.
    gaps
        The independent times between visits: a number for a timetable, a frozen ``scipy.stats``
        distribution, or a log, which is a sequence of observed gaps, each equally likely.
        It replaces the model's `visit_rate`. ``None`` means the paper's Poisson visits.
    """
    questions.single_inventory(model)
    β = float(model.capacity)
    λ = float(model.visit_rate)
    end = inputs.single("horizon", inputs.positive("horizon", horizon))
    first = β if start is None else inputs.single("start", inputs.numbers("start", start))
    inputs.require("start", first, 0 <= first <= β, "from 0 to capacity ({})", β)
    count = inputs.count("paths", paths, least=1)

    law = Exponential.of(λ) if gaps is None else read_gaps(gaps)
    visits = Visits(law, end, count)
    visits.require_affordable(law.expected_visits(end))
    seeds = inputs.generator("rng", rng).integers(2**63, size=math.ceil(count / _BLOCK))
    return Paths(model, first, visits, seeds.tolist())


@no_float_warnings
def replay(model: Model, times: ArrayLike) -> Paths:
    """Follow the rule through given visits, from a full stock at time 0 to the last of them.

    Returns a `Paths` of one path. `visit_rate` is not used, and ties are as in `simulate`.

    >>> model = Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
    >>> path = replay(model, [2, 6, 7, 7, 18])
    >>> path.deliveries().tolist(), path.level(17).tolist()
    ([6.0, 18.0], [0.0])

    Parameters
    ----------
    times
        When the visits came, idle ones too: numbers from 0 on, in the time unit of `demand_rate`.
        They are in order, and may repeat. For a log of gaps, give ``np.cumsum(gaps)``.
    """
    questions.single_inventory(model)
    visits = LoggedVisits.at(logs.times(times))
    return Paths(model, float(model.capacity), visits, seeds=[0])  # one block, which draws nothing


def _follow(visits: Iterable[float], low_from: float, d: float) -> list[float]:
    """The rule: a visit delivers if the stock is low, and it is low again a time d later."""
    deliveries = []
    for visit in visits:
        if visit >= low_from:
            deliveries.append(visit)
            low_from = visit + d
    return deliveries


def _deliver(slabs: Slabs, low_from: Array, d: float, rows: int) -> Array:
    """The visits that deliver: a row for each path, from 0, padded with inf.

    `rows` is a first guess at the storage needed, which grows if it is too small.
    """
    # Row k holds each path's k-th delivery; `slot` is the flat index of its latest one.
    width = len(low_from)
    times = np.full((rows, width), np.inf)
    times[0] = 0
    slot = np.arange(width)
    for running, slab in slabs:
        last_row = slot.max() // width
        if last_row + len(slab) + 1 >= len(times):
            more = np.full((len(times) // 2 + len(slab), width), np.inf)
            times = np.vstack([times, more])

        flat = times.ravel()
        due, latest = low_from[running], slot[running]
        if slab.shape[1] < min(len(slab), _FEW_PATHS):  # one path after another
            for path, visits in enumerate(slab.T):
                if found := _follow(visits.data, float(due[path]), d):
                    places = latest[path] + width * np.arange(1, len(found) + 1)
                    flat[places] = found
                    latest[path] = places[-1]
                    due[path] = found[-1] + d
        else:  # the same rule, on many paths at once
            for visit in slab:
                low = (visit >= due).nonzero()[0]
                now = visit[low]
                places = latest[low] + width
                flat[places] = now
                latest[low] = places
                due[low] = now + d
        low_from[running], slot[running] = due, latest

    # Keep one row of inf. A copy frees the rest, so that the next block can reuse their memory.
    last_row = slot.max() // width
    return times[: last_row + 2].copy().T


class Paths:
    """Paths of the stock, as `simulate` and `replay` return them. They can be pickled.

    Each measurement is an array with one row for each path. Arrays as arguments add their own axes
    after the first.
    """

    def __init__(self, model: Model, start: float, visits: Visits, seeds: list[int]) -> None:
        self.model, self.start, self.horizon = model, start, visits.horizon
        self._visits, self._seeds = visits, seeds
        self._blocks: list[Array] = []
        α, β, μ, _ = map(float, model.symbols)
        first_low = float(self._ties.first_reading((start - α) / μ, β / μ, self.horizon))
        d = float(self._ties.first_reading((β - α) / μ, β / μ, self.horizon))
        rows = _SPARE_ROWS
        for block in range(len(seeds)):
            low_from = np.full(self._width(block), first_low)
            deliveries = _deliver(self._readings(block), low_from, d, rows)
            self._blocks.append(visits.time(deliveries))
            rows = deliveries.shape[1] + _SPARE_ROWS

    def __len__(self) -> int:
        return self._visits.paths

    def __repr__(self) -> str:
        return f"<Paths: {len(self)} up to time {self.horizon:g}>"

    def level(self, t: ArrayLike) -> Array:
        """The stock at time `t`, after any delivery at that instant."""

        def measure(times: Array, t: float) -> Array:
            cycle = self._ties.by(times, t).sum(axis=1, dtype=np.int32) - 1
            began = times[np.arange(len(times)), cycle]
            return self._stock(self._opening_stocks(times)[cycle], began, t)

        return self._measure(measure, self._read_time("t", t))

    def first_passage(self, to: ArrayLike = 0) -> Array:
        """When the stock first falls to `to`; ``inf`` if it has not by the horizon."""

        def measure(times: Array, to: float) -> Array:
            return self._arrivals(times, to).min(axis=1)

        return self._measure(measure, self._read_level(to))

    def delivery_count(self, to: ArrayLike = 0) -> Array:
        """How many deliveries come before `first_passage`; ``inf`` where that is ``inf``."""

        def measure(times: Array, to: float) -> Array:
            arrives = self._arrivals(times, to) < np.inf
            return np.where(arrives.any(axis=1), arrives.argmax(axis=1), np.inf)

        return self._measure(measure, self._read_level(to))

    def first_delivery(self) -> Array:
        """When the first delivery comes; ``inf`` if it has not by the horizon."""
        first = np.concatenate([times[:, 1] for times in self._blocks])
        in_time = self._ties.by(first, self.horizon)
        return np.where(in_time, np.minimum(first, self.horizon), np.inf)

    def deliveries_by(self, t: ArrayLike) -> Array:
        """How many deliveries have come at or before time `t`."""

        def measure(times: Array, t: float) -> Array:
            return self._ties.by(times[:, 1:], t).sum(axis=1)

        return self._measure(measure, self._read_time("t", t))

    def minimum(self, t1: ArrayLike, t2: ArrayLike) -> Array:
        """The lowest stock from `t1` to `t2`, counting the level just before each delivery."""
        t1 = self._read_time("t1", t1)
        t2 = self._read_time("t2", t2)
        inputs.common_shape(t1=t1, t2=t2)
        inputs.require("t2", t2, t2 >= t1, "at least t1 ({})", t1)

        def measure(times: Array, t1: float, t2: float) -> Array:
            begins, ends = times[:, :-1], times[:, 1:]
            lows = self._stock(self._opening_stocks(times), begins, np.minimum(ends, t2))
            overlaps = self._ties.by(begins, t2) & ~self._ties.by(ends, t1)
            return lows.min(axis=1, where=overlaps, initial=np.inf)

        return self._measure(measure, t1, t2)

    def average_cost(self, costs: Costs) -> Array:
        """The cost from time 0 to the horizon, divided by the horizon."""
        inputs.instance("costs", costs, Costs)
        rate = self.model.demand_rate

        def measure(times: Array, empty: float, holding: float, delivery: float) -> Array:
            tops = self._opening_stocks(times)
            spans = np.diff(np.minimum(times, self.horizon))
            lasts = tops / rate + self._ties.tolerance(self.horizon)
            stocked = np.where(spans <= lasts, spans, tops / rate)
            mean_stock = tops - rate * stocked / 2
            running = empty * (spans - stocked) + holding * stocked * mean_stock
            deliveries = self._ties.by(times[:, 1:], self.horizon).sum(axis=1)
            return (running.sum(axis=1) + delivery * deliveries) / self.horizon

        return self._measure(measure, costs.empty, costs.holding, costs.delivery)

    def deliveries(self, path: int = 0) -> Array:
        """The times of the deliveries on one path."""
        block, row = self._locate(path)
        return self._until_horizon(self._blocks[block][row, 1:])

    @no_float_warnings
    def visits(self, path: int = 0) -> Array:
        """The times of all visits on one path, idle or not."""
        block, row = self._locate(path)
        columns = np.arange(self._width(block))
        slabs = self._readings(block)
        own = [slab[:, columns[running] == row].ravel() for running, slab in slabs]
        return self._until_horizon(self._visits.time(np.concatenate(own)))

    @property
    def _ties(self) -> Ties:
        return self._visits.ties

    def _until_horizon(self, times: Array) -> Array:
        return np.minimum(times[self._ties.by(times, self.horizon)], self.horizon)

    def _width(self, block: int) -> int:
        return min(_BLOCK, len(self) - block * _BLOCK)

    def _readings(self, block: int) -> Slabs:
        """Idle visits are not stored: the block's seed gives them again."""
        return self._visits.readings(self._seeds[block], self._width(block))

    def _locate(self, path: int) -> tuple[int, int]:
        if inputs.count("path", path, least=0) >= len(self):
            raise Refusal(f"path must be from 0 to {len(self) - 1}, got {path}")
        return divmod(int(path), _BLOCK)

    def _read_time(self, name: str, value: ArrayLike) -> Array:
        t = inputs.non_negative(name, value)
        in_time = self._ties.by(t, self.horizon)
        inputs.require(name, t, in_time, "at most the horizon ({})", self.horizon)
        return np.minimum(t, self.horizon)

    def _read_level(self, to: ArrayLike) -> Array:
        levels = inputs.non_negative("to", to)
        inputs.require("to", levels, levels <= self.start, "at most the start ({})", self.start)
        return levels

    def _arrivals(self, times: Array, to: float) -> Array:
        """When each cycle falls to `to`; inf if a delivery or the horizon comes first."""
        μ, begins, ends = self.model.demand_rate, times[:, :-1], times[:, 1:]
        arrival = begins + (self._opening_stocks(times) - to) / μ
        in_time = self._ties.by(arrival, np.minimum(ends, self.horizon), scale=to / μ)
        arrival = np.minimum(self._ties.as_typed(arrival, arrival + to / μ), self.horizon)
        return np.where(in_time & (begins < np.inf), arrival, np.inf)

    def _opening_stocks(self, times: Array) -> Array:
        """The stock at the beginning of each cycle."""
        return np.append(self.start, np.full(times.shape[1] - 2, self.model.capacity))

    def _stock(self, top: Array, begin: Array, end: Numbers) -> Array:
        μ = self.model.demand_rate
        stock = self._ties.as_typed(top - μ * np.maximum(end - begin, 0), top + μ * end)
        return np.maximum(snap(stock, 0, top), 0)

    @no_float_warnings
    def _measure(self, measure: Callable[..., Array], *arguments: Numbers) -> Array:
        arrays = np.broadcast_arrays(*arguments)
        if len(self) * arrays[0].size > _MOST_VALUES:
            raise Refusal(
                f"{len(self)} paths at {arrays[0].size} points are too many: the limit is "
                f"{_MOST_VALUES:,} values. Use fewer paths or fewer points."
            )
        values = np.empty((len(self), *arrays[0].shape))
        for index in np.ndindex(arrays[0].shape):
            point = [array[index] for array in arrays]
            values[:, *index] = np.concatenate([measure(b, *point) for b in self._blocks])
        return values
