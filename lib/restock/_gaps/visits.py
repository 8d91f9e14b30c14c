"""The times of the visits on each path, from a renewal process or from a log.

Gaps are drawn in batches. A batch is an array with a row for each visit and a column for each
path. The gaps are added up until every path has passed the horizon.

A pickled `Paths` contains the names of these classes and of their fields, so do not rename them.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self, TypeAlias

import numpy as np

from restock._gaps.kinds import Gaps, Log
from restock._numerics.arrays import Array, Indices
from restock._numerics.rounding import TINY
from restock._numerics.ties import Ties
from restock.errors import Refusal

MAX_VISITS = 300_000_000  # in total: at most 2.4 GB of delivery times
MAX_VISITS_PER_PATH = 2_000_000  # each visit is one iteration of a Python loop
_PATH_OVERHEAD = 10  # a path with no visits uses as much memory as this many visits
_ALLOWED_FACTOR = 4  # a path rarely has more than this multiple of its expected visits
_SURPLUS_TO_RECHECK = 100  # after this many further visits, check the limits again
_SURPLUS_TO_REFUSE = 10_000  # after this many, stop: the path may never reach the horizon
# The next three set the shape of a batch. Changing them changes the paths that a seed gives.
_BATCHES_PER_PATH = 12  # so that the last batch, which passes the horizon, wastes few draws
_MIN_ROWS = 4
_MAX_BATCH_SIZE = 65_536  # this many floats fit in the processor's cache

# Each item says which paths are still running, and gives their next visits in rows.
Batches: TypeAlias = Iterator[tuple[Indices | slice, Array]]


@dataclass(frozen=True)
class Visits:
    """Visits up to a horizon. If the gaps have a unit, the clock counts units, and so is exact."""

    gaps: Gaps
    horizon: float
    paths: int

    @property
    def ties(self) -> Ties:
        return self.gaps.ties

    def require_within_limits(self, per_path: float) -> None:
        if per_path > MAX_VISITS_PER_PATH or self.paths > MAX_VISITS / (per_path + _PATH_OVERHEAD):
            raise Refusal(
                f"paths={self.paths} and horizon={self.horizon:g} need about {per_path:.3g} visits "
                f"per path. The limits are {MAX_VISITS_PER_PATH:,} per path and {MAX_VISITS:,} in "
                f"total, where each path counts as {_PATH_OVERHEAD} extra visits. "
                "Use fewer paths or a shorter horizon."
            )

    def time(self, ticks: Array) -> Array:
        return self.ties.time(ticks)

    def batches(self, seed: int, width: int) -> Batches:
        """The clock at each visit on `width` paths, until each has passed the horizon."""
        rng = np.random.Generator(np.random.SFC64(seed))
        expected = self.gaps.expected_visits(self.horizon)
        rows = int(np.clip(expected / _BATCHES_PER_PATH, _MIN_ROWS, _MAX_BATCH_SIZE // width))
        running = np.arange(width)
        clock = np.zeros(width)
        drawn = 0
        while running.size:
            self._require_progress(drawn, expected)
            batch = self.ties.in_units(self.gaps.draw(rng, (rows, running.size)))
            clock = _accumulate(batch, clock)
            drawn += rows
            yield running if running.size < width else slice(None), batch

            unfinished = self.ties.at_or_before(self.time(clock), self.horizon)
            if not unfinished.all():
                running, clock = running[unfinished], clock[unfinished]

    def _require_progress(self, drawn: int, expected: float) -> None:
        """Very bursty gaps can need far more visits than their mean suggests."""
        surplus = drawn - _ALLOWED_FACTOR * expected
        if surplus > _SURPLUS_TO_RECHECK:
            self.require_within_limits(drawn / _ALLOWED_FACTOR)
        if surplus > _SURPLUS_TO_REFUSE:
            raise Refusal(
                f"gaps must be less bursty: their mean suggests {expected:.3g} visits per "
                f"path up to horizon={self.horizon:g}, but one path already has {drawn:,} visits"
            )


@dataclass(frozen=True)
class LoggedVisits(Visits):
    """One path with given visit times. The clock decides ties, but the times are not changed."""

    times: Array

    @classmethod
    def at(cls, times: Array) -> Self:
        gaps = Log.of(np.diff(times, prepend=0))
        return cls(gaps, horizon=float(times[-1]), paths=1, times=times)

    @cached_property
    def ties(self) -> Ties:
        """The times may be a cumulative sum, so add its rounding error to the tolerance."""
        exact = self.gaps.ties.time(self._clock())
        drift = np.max(abs(self.times - exact) / np.maximum(exact, TINY))
        return replace(self.gaps.ties, rounding=self.gaps.ties.rounding + 2 * drift)

    def time(self, ticks: Array) -> Array:
        visit = np.searchsorted(np.append(0, self._clock()), ticks)
        return np.concatenate([[0], self.times, [np.inf]])[visit]

    def batches(self, seed: int, width: int) -> Batches:
        yield slice(None), self._clock()[:, None]

    def _clock(self) -> Array:
        if not self.gaps.ties.unit:
            return self.times
        return np.cumsum(self.gaps.ties.in_units(np.diff(self.times, prepend=0)))


def _accumulate(batch: Array, clock: Array) -> Array:
    """Convert the gaps to times, in place, and return the last row."""
    if len(batch) > batch.shape[1]:
        batch[0] += clock
        return np.cumsum(batch, axis=0, out=batch)[-1]
    for row in batch:  # the same sums, but faster than cumsum on wide rows
        clock = np.add(row, clock, out=row)
    return clock
