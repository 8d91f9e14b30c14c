"""The times of the visits on each path: drawn in slabs until they pass a horizon, or logged."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self, TypeAlias

import numpy as np

from restock._gaps.law import Gaps
from restock._numerics.arrays import Array, Indices
from restock._numerics.rounding import ROUNDING, TINY, common_unit, multiples

MOST_VISITS = 300_000_000  # in all: at most 2.4 GB of delivery times
MOST_VISITS_A_PATH = 2_000_000  # each is one turn of a Python loop
_PATH_OVERHEAD = 10  # visits' worth of memory that a path takes even if it has none
_LEEWAY = 4  # times the expected visits, which chance alone does not explain
_STRAGGLING = 100  # visits beyond that: no longer a short path's bad luck, so count the cost again
_HOPELESS = 10_000  # visits beyond that: the horizon may never come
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

    def expected_a_path(self) -> float:
        gaps = self.gaps
        if gaps.rate:
            return self.horizon * gaps.rate
        typical_gap = gaps.mean if np.isfinite(gaps.mean) else max(gaps.law.median(), TINY)
        return self.horizon / float(typical_gap)

    def require_affordable(self, a_path: float) -> None:
        if a_path > MOST_VISITS_A_PATH or self.paths > MOST_VISITS / (a_path + _PATH_OVERHEAD):
            raise ValueError(
                f"paths={self.paths} and horizon={self.horizon:g} need about {a_path:.3g} visits a "
                f"path; the limits are {MOST_VISITS_A_PATH:,} a path and {MOST_VISITS:,} in all "
                f"(counting {_PATH_OVERHEAD} more for each path). "
                "Use fewer paths or a shorter horizon."
            )

    def reading(self, time: float, scale: float) -> float:
        """The least reading of the clock that is `time` or later, but for rounding at `scale`."""
        if self.gaps.unit:
            return np.ceil((time - ROUNDING * scale) / float(self.gaps.unit))
        return time - ROUNDING * (scale + self.horizon) * self.gaps.has_atoms

    def time(self, reading: Array) -> Array:
        return multiples(reading, self.gaps.unit) if self.gaps.unit else reading

    def readings(self, seed: int, width: int) -> Slabs:
        """The clock at each visit on `width` paths, until each has passed the horizon."""
        rng = np.random.Generator(np.random.SFC64(seed))
        expected = self.expected_a_path()
        rows = int(np.clip(expected / _SLABS_A_PATH, _FEWEST_ROWS, _SLAB_SIZE // width))
        running = np.arange(width)
        clock = np.zeros(width)
        drawn = 0
        while running.size:
            self._require_progress(drawn, expected)
            slab = self._in_units(self.gaps.draw(rng, (rows, running.size)))
            clock = _accumulate(slab, clock)
            drawn += rows
            yield running if running.size < width else slice(None), slab

            going = self.time(clock) <= self.horizon * (1 + ROUNDING)
            if not going.all():
                running, clock = running[going], clock[going]

    def _in_units(self, gaps: Array) -> Array:
        return np.rint(gaps / float(self.gaps.unit)) if self.gaps.unit else gaps

    def _require_progress(self, drawn: int, expected: float) -> None:
        """Very bursty gaps can need far more visits than their mean suggests."""
        surplus = drawn - _LEEWAY * expected
        if surplus > _STRAGGLING:
            self.require_affordable(drawn / _LEEWAY)
        if surplus > _HOPELESS:
            raise ValueError(
                f"gaps must be less bursty: their mean suggests {expected:.3g} visits a "
                f"path up to horizon={self.horizon:g}, but a path has had {drawn:,} already"
            )


@dataclass(frozen=True)
class LoggedVisits(Visits):
    """One path of given times. The clock settles ties, but the times stay as they were given."""

    times: Array

    @classmethod
    def at(cls, times: Array) -> Self:
        gaps = np.diff(times, prepend=0)
        law = Gaps(gaps.mean(), unit=common_unit(gaps))
        return cls(law, horizon=float(times[-1]), paths=1, times=times)

    def time(self, reading: Array) -> Array:
        visit = np.searchsorted(np.append(0, self._clock()), reading)
        return np.concatenate([[0], self.times, [np.inf]])[visit]

    def readings(self, seed: int, width: int) -> Slabs:
        yield slice(None), self._clock()[:, None]

    def _clock(self) -> Array:
        if not self.gaps.unit:
            return self.times
        return np.cumsum(self._in_units(np.diff(self.times, prepend=0)))


def _accumulate(slab: Array, clock: Array) -> Array:
    """Turn the gaps into times, in place, and give the last row."""
    if len(slab) > slab.shape[1]:
        slab[0] += clock
        return np.cumsum(slab, axis=0, out=slab)[-1]
    for row in slab:  # the same sums, but quicker than cumsum on wide rows
        clock = np.add(row, clock, out=row)
    return clock
