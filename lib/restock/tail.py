"""Chapter 10: a log, with room for gaps longer than any that it has seen."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from restock._checks import logs
from restock._gaps.reading import Distribution
from restock._numerics.arrays import Array, no_float_warnings
from restock._numerics.ties import Ties, common_unit
from restock.errors import Refusal

_FEWEST_GAPS = 5  # so that the longest fifth holds one
_STEPS_IN_A_MEAN = 8  # of the tail's grid: a coarser one makes the advice more cautious
_MOST_STEPS_IN_A_UNIT = 128  # with more, exact sums would be slow
_TAIL_END = 35  # means of the tail, beyond which lies a chance of 6e-16


@no_float_warnings
def with_tail(log: ArrayLike) -> Distribution:
    """Result 10C: the law of a log's gaps, with an exponential tail in place of the longest fifth.

    A log knows of no gap longer than its longest, so its advice is too low when running dry is
    dear. Returns a ``scipy.stats.rv_discrete`` with the log's mean, to give as `gaps`.
    If the longest gaps are all equal, as in a timetable, it has no tail, and is just the log's law.

    >>> log = [2, 1, 3, 2, 2, 1, 4, 2, 2, 1]
    >>> gaps = with_tail(log)
    >>> print(f"mean {gaps.mean():.1f}, longer than any seen {gaps.sf(4):.1%}")
    mean 2.0, longer than any seen 5.0%

    Parameters
    ----------
    log
        At least 5 gaps, in any unit of time. One number is a timetable.
    """
    gaps, ties = _sorted_gaps(log)
    n = len(gaps)
    k = n // 5
    edge = gaps[n - k - 1]
    e = np.sum(gaps[n - k :] - edge) / max(k, 1)

    excess, chances = _exponential_on_a_grid(e, ties)
    values = np.append(gaps[: n - k], edge + excess)
    weights = np.append(np.ones(n - k), k * chances) / n
    return _law_of(values, weights)


def _sorted_gaps(log: ArrayLike) -> tuple[Array, Ties]:
    """Those that differ only by rounding are made equal, or a timetable would grow a tail."""
    gaps = logs.gaps(log, "log", "a sequence of gaps, or one number for a timetable")
    if np.ndim(log) and len(gaps) < _FEWEST_GAPS:
        raise Refusal(
            f"log must have at least {_FEWEST_GAPS} gaps for a tail, got {len(gaps)}. "
            "Log for longer: 50 gaps are needed for good advice."
        )
    ties = Ties(common_unit(gaps))
    return np.sort(ties.time(ties.in_units(gaps))), ties


def _exponential_on_a_grid(mean: float, ties: Ties) -> tuple[Array, Array]:
    """Points and their chances. A value is shared between two points so as to keep the mean."""
    if mean == 0:
        return np.zeros(1), np.ones(1)
    step = _in_step_with(float(ties.unit or 0), mean / _STEPS_IN_A_MEAN)
    points = step * np.arange(np.ceil(_TAIL_END * mean / step) + 2)
    beyond = mean / step * -np.expm1(-step / mean) * np.exp(-points[:-1] / mean)
    return points, -np.diff(beyond, prepend=1, append=0)


def _in_step_with(unit: float, step: float) -> float:
    """About `step`, and a whole multiple or part of the log's unit, so that ties stay exact."""
    if not unit:
        return step
    if step >= unit:
        return unit * np.floor(round(step / unit, 9))
    return unit / min(np.ceil(round(unit / step, 9)), _MOST_STEPS_IN_A_UNIT)


def _law_of(values: Array, weights: Array) -> Distribution:
    from scipy import stats  # at the top, it would double the time that `import restock` takes

    distinct, place = np.unique(values, return_inverse=True)
    return stats.rv_discrete(values=(distinct, np.bincount(place, weights)), name="with_tail")
