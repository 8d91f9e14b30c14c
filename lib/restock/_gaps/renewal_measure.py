"""The renewal measure U of a law of gaps: the expected number of visits at each time u.

If the gaps have a unit, the discrete renewal equation is solved by FFT convolutions that double
the range. If they have few possible sums, those are listed. Otherwise the law is put on a grid
by the mean-preserving (local moment matching) discretisation, and that is solved in the same way.
"""

from functools import cache

import numpy as np
from scipy import fft

from restock._gaps.kinds import GivenGaps
from restock._gaps.partial_means import PartialMeans
from restock._numerics.arrays import Array

_SAME_SUM = 1e-13  # relative: the same gaps, added in another order
_NO_VISITS = 1e-18  # a sum with so few is dropped
_SUM_COST = 4  # a listed sum takes as long as this many units
_ROUND_COST = 500  # sums' worth of work in a round of listing, however short
_SHORT = 256  # up to this length a plain convolution is quicker than Fourier's


class RenewalMeasure:
    def __init__(self, gaps: GivenGaps) -> None:
        self.T = PartialMeans(gaps)
        self.gaps = gaps
        self.unit = float(gaps.ties.unit or 0)
        self.exact = cache(self._exact)
        self.on_grid = cache(self._on_grid)

    def _exact(self, span: float, most_units: int) -> tuple[Array, Array] | None:
        """Each possible u below `span`, in order, and U there; None if that is too much work."""
        if self.gaps.atoms is None:
            return None
        gaps, chances = self.gaps.atoms
        moving = chances[gaps > 0].sum()  # a gap of 0 only repeats a visit
        short = (gaps > 0) & (gaps < 2 * span)
        gaps = gaps[short]
        chances = chances[short] / moving

        if span <= self.unit * most_units:
            size = int(np.ceil(span / self.unit))
            steps = np.bincount(np.rint(gaps / self.unit).astype(int), chances, size)
            u = np.arange(size, dtype=float) * self.unit
            return u, _renewal_sequence(steps[:size].astype(float)) / moving
        if listed := _list_sums(gaps, chances, span, most_units // _SUM_COST):
            u, visits = listed
            return u, visits / moving
        return None

    def _on_grid(self, span: float, size: int) -> tuple[Array, Array, Array]:
        """Points u, with U and P(T > u). A gap is shared between two points so as to keep its mean.

        The grid runs three points past `span`, for the sake of interpolation.
        """
        step = span / size
        u = np.arange(size + 4.0) * step
        longer = np.diff(self.T.capped(u)) / step
        moving = longer[0]
        steps = -np.diff(longer, prepend=moving) / moving
        return u[:-1], _renewal_sequence(steps) / moving, longer


def _list_sums(gaps: Array, chances: Array, span: float, most: int) -> tuple[Array, Array] | None:
    """The sums of 0, 1, 2, … gaps, in order, with their chances; None if there are over `most`."""
    sums = np.zeros(1)
    weights = np.ones(1)
    found = []
    work = 0
    while sums.size:
        found.append((sums, weights))
        work += sums.size * gaps.size + _ROUND_COST
        if work > most:
            return None
        sums = np.add.outer(sums, gaps).ravel()
        weights = np.outer(weights, chances).ravel()
        matter = (sums < span) & (weights > _NO_VISITS)
        rounded = np.rint(sums[matter] / span / _SAME_SUM)
        _, first, same = np.unique(rounded, return_index=True, return_inverse=True)
        sums = sums[matter][first]
        weights = np.bincount(same, weights[matter]).astype(float)
    sums, weights = np.hstack(found)
    return np.sort(sums), weights[np.argsort(sums)]


def _renewal_sequence(steps: Array) -> Array:
    """The chance that a walk lands on each whole number, if a step is k ≥ 1 at chance steps[k].

    Each round doubles the range: a walk first lands somewhere beyond it, and starts afresh there.
    """
    landings = np.ones(1)
    while (n := landings.size) < steps.size:
        first_beyond = _convolve(landings, steps[: 2 * n])[n : 2 * n]
        landings = np.append(landings, _convolve(landings, first_beyond)[:n])
    return landings[: steps.size]


def _convolve(a: Array, b: Array) -> Array:
    """Right from `a.size` to `2 * a.size` if `b` is at most twice as long, and all if no longer."""
    if a.size <= _SHORT:
        return np.convolve(a, b)
    size = 2 * a.size
    return fft.irfft(fft.rfft(a, size) * fft.rfft(b, size), size)
