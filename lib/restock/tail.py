"""Chapter 10: a distribution for the gaps that allows for longer ones than a log has recorded."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from restock._checks import logs
from restock._gaps.reading import Distribution
from restock._numerics.arrays import Array, no_float_warnings
from restock._numerics.ties import Ties, common_unit

# The grid of excesses over the mean, as multiples of the largest. Its points are 1% apart, so it
# suits short and long tails alike. A gap exceeds the last point with probability below 1e-15.
_GRID = np.append(0, 1.01 ** np.arange(-700, 254))
_STEPS_PER_EXCESS = 100  # at least, in the largest excess, when the grid follows the log's unit
_MAX_STEPS_PER_UNIT = 128  # with more, exact sums over the visits would be slow


@no_float_warnings
def with_tail(log: ArrayLike) -> Distribution:
    r"""Result 10C: the distribution of a log's gaps, with an exponential tail for each long gap.

    A future gap may be longer than any in the log, so the log alone suggests too low a threshold
    when the shortage cost is high. Let m be the mean of the log. Each gap :math:`T_i \le m` is
    kept. Each longer gap is replaced by

    .. math:: T_i - s_i + s_i Z, \qquad s_i = (T_i - m)/3,

    where Z is exponential with mean 1. This keeps the mean, and never lowers
    :math:`E(T - x)^+`. A timetable has no gap above its mean, and is unchanged.

    Parameters
    ----------
    log
        The recorded gaps between visits, in any unit of time. One number is a timetable.

    Returns
    -------
    scipy.stats.rv_discrete
        The distribution, on a fine grid. Pass it as `gaps` to the other functions.

    Examples
    --------
    >>> log = [2, 1, 3, 2, 2, 1, 4, 2, 2, 1]
    >>> gaps = with_tail(log)
    >>> print(f"mean {gaps.mean():.1f}, longer than any recorded {gaps.sf(4):.0%}")
    mean 2.0, longer than any recorded 4%
    """
    T, unit = _read_log(log)
    m = np.clip(T.mean(), T.min(), T.max())  # or rounding could give a timetable a tail
    kept = T[T <= m]  # noqa: SIM300
    excess = T[T > m] - m  # noqa: SIM300
    if not excess.size:
        return _distribution(kept, np.ones(kept.size))

    excess, counts = _share_between_grid_points(excess)
    s = excess / 3
    start = m + excess - s  # Tᵢ − sᵢ

    x = _grid_of_gaps(m, excess.max(), unit)
    tail = _exponentials_on_grid(start, s, x) @ counts
    return _distribution(np.append(kept, x), np.append(np.ones(kept.size), tail))


def _read_log(log: ArrayLike) -> tuple[Array, float]:
    """The gaps, with those that differ only by rounding made equal, and their unit (0 if none)."""
    gaps = logs.gaps(log, "log", "a sequence of gaps, or one number for a timetable")
    ties = Ties(common_unit(gaps))
    return ties.time(ties.in_units(gaps)), float(ties.unit or 0)


def _share_between_grid_points(excess: Array) -> tuple[Array, Array]:
    """Grid points and weights with the same mean, so that a million gaps need only 700 tails."""
    points = excess.max() * _GRID
    below, upper_share = np.divmod(np.interp(excess, points, np.arange(points.size)), 1)
    below = below.astype(int)
    counts = np.zeros(points.size)
    counts += np.bincount(below, 1 - upper_share, points.size)
    counts += np.bincount(below + 1, upper_share, points.size)
    return points[counts > 0], counts[counts > 0]


def _grid_of_gaps(m: float, largest_excess: float, unit: float) -> Array:
    """Points from m upwards. If the log has a unit, they are multiples of a fraction of it."""
    x = m + largest_excess * _GRID
    if unit:  # so that ties between visits and the threshold stay exact
        steps = np.ceil(round(_STEPS_PER_EXCESS * unit / largest_excess, 9))
        step = unit / np.clip(steps, 1, _MAX_STEPS_PER_UNIT)
        x = step * np.append(np.floor(x / step + 1e-9), np.ceil(x[-1] / step))
    return np.unique(x)


def _exponentials_on_grid(start: Array, s: Array, x: Array) -> Array:
    """The probability of each x (rows) for each gap T = start + sZ (columns).

    A value between two points is shared between them so as to keep the mean. The probability
    beyond one point is then the average of P(T > t) from there to the next point.
    """
    x = x[:, None]
    before_start = np.diff(np.minimum(x, start), axis=0)
    decay = np.exp(-np.maximum(x - start, 0) / np.where(s > 0, s, 1))
    after_start = -s * np.diff(decay, axis=0)
    beyond = (before_start + after_start) / np.diff(x, axis=0)
    return np.maximum(-np.diff(beyond, axis=0, prepend=1, append=0), 0)


def _distribution(values: Array, weights: Array) -> Distribution:
    from scipy import stats  # at the top, it would double the time that `import restock` takes

    possible = weights > 0
    distinct, index = np.unique(values[possible], return_inverse=True)
    probabilities = np.bincount(index, weights[possible]) / weights.sum()
    return stats.rv_discrete(values=(distinct, probabilities), name="with_tail")
