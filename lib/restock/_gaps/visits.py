"""The times of the visits on each path: a renewal process, or a log.

Gaps are drawn in slabs, which are arrays with a row for each visit and a column for each path,
and are summed until every path has passed the horizon.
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

MOST_VISITS = 300_000_000  # in all: at most 2.4 GB of delivery times
MOST_VISITS_A_PATH = 2_000_000  # each is one turn of a Python loop
_PATH_OVERHEAD = 10  # visits' worth of memory that a path takes even if it has none
_ALLOWED_FACTOR = 4  # times the expected visits: chance alone does not explain more
_SURPLUS_TO_RECHECK = 100  # visits beyond that: not mere bad luck, so count the cost again
_SURPLUS_TO_REFUSE = 10_000  # visits beyond that: the horizon may never come
# These three shape the slabs, and so decide which draws a seed gives to which path.
_SLABS_A_PATH = 12  # so the last, which overshoots the horizon, wastes little
_FEWEST_ROWS = 4
_SLAB_SIZE = 65_536  # floats: few enough to stay in the processor's cache

# Each item says which paths are still running, and gives their next visits, one visit a row.
Slabs: TypeAlias = Iterator[tuple[Indices | slice, Array]]


@dataclass(frozen=True)
class Visits:
    """Visits up to a horizon. If the gaps have a unit, the clock counts it, and so never drifts."""

    gaps: Gaps
    horizon: float
    paths: int

    @property
    def ties(self) -> Ties:
        return self.gaps.ties

    def require_affordable(self, a_path: float) -> None:
        if a_path > MOST_VISITS_A_PATH or self.paths > MOST_VISITS / (a_path + _PATH_OVERHEAD):
            raise Refusal(
                f"paths={self.paths} and horizon={self.horizon:g} need about {a_path:.3g} visits a "
                f"path; the limits are {MOST_VISITS_A_PATH:,} a path and {MOST_VISITS:,} in all "
                f"(counting {_PATH_OVERHEAD} more for each path). "
                "Use fewer paths or a shorter horizon."
            )

    def time(self, reading: Array) -> Array:
        return self.ties.time(reading)

    def readings(self, seed: int, width: int) -> Slabs:
        """The clock at each visit on `width` paths, until each has passed the horizon."""
        rng = np.random.Generator(np.random.SFC64(seed))
        expected = self.gaps.expected_visits(self.horizon)
        rows = int(np.clip(expected / _SLABS_A_PATH, _FEWEST_ROWS, _SLAB_SIZE // width))
        running = np.arange(width)
        clock = np.zeros(width)
        drawn = 0
        while running.size:
            self._require_progress(drawn, expected)
            slab = self.ties.in_units(self.gaps.draw(rng, (rows, running.size)))
            clock = _accumulate(slab, clock)
            drawn += rows
            yield running if running.size < width else slice(None), slab

            going = self.ties.by(self.time(clock), self.horizon)
            if not going.all():
                running, clock = running[going], clock[going]

    def _require_progress(self, drawn: int, expected: float) -> None:
        """Very bursty gaps can need far more visits than their mean suggests."""
        surplus = drawn - _ALLOWED_FACTOR * expected
        if surplus > _SURPLUS_TO_RECHECK:
            self.require_affordable(drawn / _ALLOWED_FACTOR)
        if surplus > _SURPLUS_TO_REFUSE:
            raise Refusal(
                f"gaps must be less bursty: their mean suggests {expected:.3g} visits a "
                f"path up to horizon={self.horizon:g}, but a path has had {drawn:,} already"
            )


@dataclass(frozen=True)
class LoggedVisits(Visits):
    """One path of given times. The clock settles ties, but the times stay as they were given."""

    times: Array

    @classmethod
    def at(cls, times: Array) -> Self:
        gaps = Log.of(np.diff(times, prepend=0))
        return cls(gaps, horizon=float(times[-1]), paths=1, times=times)

    @cached_property
    def ties(self) -> Ties:
        """A running sum drifts from its decimals, and is known only as well as that."""
        exact = self.gaps.ties.time(self._clock())
        drift = np.max(abs(self.times - exact) / np.maximum(exact, TINY))
        return replace(self.gaps.ties, rounding=self.gaps.ties.rounding + 2 * drift)

    def time(self, reading: Array) -> Array:
        visit = np.searchsorted(np.append(0, self._clock()), reading)
        return np.concatenate([[0], self.times, [np.inf]])[visit]

    def readings(self, seed: int, width: int) -> Slabs:
        yield slice(None), self._clock()[:, None]

    def _clock(self) -> Array:
        if not self.gaps.ties.unit:
            return self.times
        return np.cumsum(self.gaps.ties.in_units(np.diff(self.times, prepend=0)))


def _accumulate(slab: Array, clock: Array) -> Array:
    """Turn the gaps into times, in place, and give the last row."""
    if len(slab) > slab.shape[1]:
        slab[0] += clock
        return np.cumsum(slab, axis=0, out=slab)[-1]
    for row in slab:  # the same sums, but quicker than cumsum on wide rows
        clock = np.add(row, clock, out=row)
    return clock
