"""The renewal measure U of the gaps, which gives the expected number of visits at each time u.

If all gaps are multiples of one unit, the discrete renewal equation is solved by FFT convolution.
If the gaps have few possible sums, those sums are listed. Otherwise the distribution is put on a
grid in a way that preserves its mean (local moment matching), and the FFT method is used.
"""

from functools import cache

import numpy as np
from scipy import fft

from restock._gaps.kinds import GivenGaps
from restock._gaps.partial_means import PartialMeans
from restock._numerics.arrays import Array

_SUM_TOLERANCE = 1e-13  # relative; the same gaps added in another order differ by less
_MIN_PROBABILITY = 1e-18  # a less probable sum of gaps is dropped
_SUM_COST = 4  # listing one sum takes as long as this many units of the FFT method
_ITERATION_COST = 500  # the overhead of one iteration of `_list_sums`, as a number of sums
_MAX_DIRECT_CONVOLUTION = 256  # up to this length, direct convolution is faster than the FFT


class RenewalMeasure:
    def __init__(self, gaps: GivenGaps) -> None:
        self.T = PartialMeans(gaps)
        self.gaps = gaps
        self.unit = float(gaps.ties.unit or 0)
        self.exact = cache(self._exact)
        self.on_grid = cache(self._on_grid)

    def _exact(self, span: float, max_units: int) -> tuple[Array, Array] | None:
        """The possible visit times below `span` and U at each, or None if there are too many."""
        if self.gaps.atoms is None:
            return None
        gaps, probabilities = self.gaps.atoms
        p_positive = probabilities[gaps > 0].sum()  # a gap of 0 only repeats a visit
        short = (gaps > 0) & (gaps < 2 * span)
        gaps = gaps[short]
        probabilities = probabilities[short] / p_positive

        if span <= self.unit * max_units:
            size = int(np.ceil(span / self.unit))
            steps = np.bincount(np.rint(gaps / self.unit).astype(int), probabilities, size)
            u = np.arange(size, dtype=float) * self.unit
            return u, _renewal_sequence(steps[:size].astype(float)) / p_positive
        if listed := _list_sums(gaps, probabilities, span, max_units // _SUM_COST):
            u, visits = listed
            return u, visits / p_positive
        return None

    def _on_grid(self, span: float, size: int) -> tuple[Array, Array, Array]:
        """The grid points u, with U and P(T > u) at each.

        The probability of each gap is split between two neighbouring points so that the mean is
        preserved. The grid has three extra points after `span`, which interpolation needs.
        """
        step = span / size
        u = np.arange(size + 4.0) * step
        survival = np.diff(self.T.capped(u)) / step
        p_positive = survival[0]
        steps = -np.diff(survival, prepend=p_positive) / p_positive
        return u[:-1], _renewal_sequence(steps) / p_positive, survival


def _list_sums(
    gaps: Array, probabilities: Array, span: float, max_work: int
) -> tuple[Array, Array] | None:
    """The sorted sums of 0, 1, 2, … gaps and their probabilities, or None after `max_work`."""
    sums = np.zeros(1)
    weights = np.ones(1)
    found = []
    work = 0
    while sums.size:
        found.append((sums, weights))
        work += sums.size * gaps.size + _ITERATION_COST
        if work > max_work:
            return None
        sums = np.add.outer(sums, gaps).ravel()
        weights = np.outer(weights, probabilities).ravel()
        keep = (sums < span) & (weights > _MIN_PROBABILITY)
        rounded = np.rint(sums[keep] / span / _SUM_TOLERANCE)
        _, first, same = np.unique(rounded, return_index=True, return_inverse=True)
        sums = sums[keep][first]
        weights = np.bincount(same, weights[keep]).astype(float)
    sums, weights = np.hstack(found)
    return np.sort(sums), weights[np.argsort(sums)]


def _renewal_sequence(steps: Array) -> Array:
    """The probability that a random walk visits each integer, if P(step = k) = steps[k], k ≥ 1.

    Each iteration doubles the known range, by conditioning on the first point beyond that range.
    """
    renewals = np.ones(1)
    while (n := renewals.size) < steps.size:
        first_beyond = _convolve(renewals, steps[: 2 * n])[n : 2 * n]
        renewals = np.append(renewals, _convolve(renewals, first_beyond)[:n])
    return renewals[: steps.size]


def _convolve(a: Array, b: Array) -> Array:
    """The convolution of `a` and `b`. The FFT is circular, so only some entries are correct.

    If `b` is at most twice as long as `a`, the entries from `a.size` to `2 * a.size` are correct.
    If `b` is no longer than `a`, all entries are correct.
    """
    if a.size <= _MAX_DIRECT_CONVOLUTION:
        return np.convolve(a, b)
    size = 2 * a.size
    return fft.irfft(fft.rfft(a, size) * fft.rfft(b, size), size)
