"""An average over the visits that come before a time d, to the accuracy that the book states.

If the renewal measure is known exactly, the average is a cumulative sum. Otherwise it is computed
on a grid. The grid's step is halved, with Richardson extrapolation, until the result converges.
"""

from collections.abc import Callable

import numpy as np

from restock._gaps.renewal_measure import RenewalMeasure
from restock._numerics.arrays import Array, Numbers
from restock.errors import Refusal

MAX_UNITS = 2**22  # the longest exact sum, which takes about a second
MAX_UNITS_IN_SEARCH = 2**15  # up to this length, an exact sum is as fast as the grids
_MIN_GRID_SIZE = 512
_POINTS_PER_GAP = 100  # on the first grid, within a factor of two; enough for extrapolation
_MAX_GRID_SIZE = 2**21
_MAX_GRID_SIZE_WITH_ATOMS = 2**19  # with atoms, a finer grid may still not converge
_TOLERANCE = 5e-8  # for the relative change between grids; well below the stated error
_STATED_ERROR = 1e-6


class VisitAverage:
    """(`extra` + ∫ f(u) U(du)) / ∫ U(du) over [0, d), as a function of d.

    The sum is exact if it needs at most `max_units` terms. On a grid, a change smaller than
    `unresolved` counts as convergence.
    """

    def __init__(
        self,
        U: RenewalMeasure,
        f: Callable[[Array], Array],
        extra: float,
        unresolved: float,
        max_units: int,
    ) -> None:
        self.U, self.f, self.extra = U, f, extra
        self.unresolved, self.max_units = unresolved, max_units
        self._sums: dict[tuple[float, int], Array] = {}  # a cache, for repeated calls in a search

    def __call__(self, d: Numbers) -> Array:
        d = np.asarray(d)
        averages = np.full(d.shape, self.extra + self.f(np.zeros(())))  # for d ≤ 0
        # Only times within a factor of two share a grid, so that a small d gets a fine grid.
        base = self.U.unit or self.U.T.mean
        spans = np.where(d > 0, base * 2 ** np.ceil(np.log2(d / base)), 0)
        for span in set(spans.ravel().tolist()) - {0}:
            in_span = spans == span
            if exact := self.U.exact(span, self.max_units):
                u, visits = exact
                last_before = np.searchsorted(u, d[in_span]) - 1
                total, count = self._cumulative_sums(span, u, visits)[:, last_before]
                averages[in_span] = (self.extra + total) / count
            else:
                averages[in_span] = self._extrapolate(d[in_span], span)
        return averages

    def approximate_minimum(self, span: float) -> float:
        """The minimum of the average over all d up to `span`, computed on a coarse grid."""
        u, visits, _ = self.U.on_grid(span, _MIN_GRID_SIZE)
        total, count = self._cumulative_sums(span, u, visits)
        return np.min((self.extra + total) / count)

    def _cumulative_sums(self, span: float, u: Array, visits: Array) -> Array:
        """Two rows: ∫ f dU and ∫ dU, up to and including each u."""
        key = span, u.size
        if key not in self._sums:
            self._sums[key] = np.cumsum([self.f(u) * visits, visits], axis=1)
        return self._sums[key]

    def _extrapolate(self, d: Array, span: float) -> Array:
        """Richardson extrapolation, for an error that is proportional to the squared step."""
        self.U.gaps.require_no_unresolved_tie(d)
        has_atoms = self.U.gaps.atoms is not None
        size = max(_MIN_GRID_SIZE, 2 ** int(np.log2(_POINTS_PER_GAP * span / self.U.T.mean)))
        fine = self._on_grid(d, span, size)
        estimate = np.full(d.shape, np.inf)
        while True:
            size *= 2
            coarse = fine
            fine = self._on_grid(d, span, size)
            total, count = fine + (fine - coarse) / 3
            previous = estimate
            estimate = (self.extra + total) / count

            scale = abs(estimate) + self.unresolved / _TOLERANCE + np.finfo(float).tiny
            change = np.max(abs(estimate - previous) / scale)
            if change < _TOLERANCE or (has_atoms and size >= _MAX_GRID_SIZE_WITH_ATOMS):
                return estimate
            if size >= _MAX_GRID_SIZE:
                _require_stated_error(change, d)
                return estimate

    def _on_grid(self, d: Array, span: float, size: int) -> Array:
        """The two cumulative sums at each d."""
        u, visits, survival = self.U.on_grid(span, size)
        # A grid point represents half a step on each side, so a sum is valid at the next midpoint.
        near, weights = _cubic_interpolation(d / (span / size) - 0.5)
        sums = (weights * self._cumulative_sums(span, u, visits)[:, near]).sum(axis=1)
        # The distribution of the first gap is the least smooth term, so use its exact value.
        correction = (weights * survival[near]).sum(axis=0) - self.U.T.sf(d)
        return sums + np.array([self.f(d) * correction, correction])


def _cubic_interpolation(place: Array) -> tuple[np.ndarray, Array]:
    """The four integers around each `place`, in rows, and their Lagrange interpolation weights."""
    below, z = np.divmod(place, 1)
    weights = [
        z * (1 - z) * (z - 2) / 6,
        (z * z - 1) * (z - 2) / 2,
        z * (z + 1) * (2 - z) / 2,
        z * (z * z - 1) / 6,
    ]
    return below.astype(int) + np.arange(-1, 3)[:, None], np.array(weights)


def _require_stated_error(change: float, d: Array) -> None:
    if not change < _STATED_ERROR:
        raise Refusal(
            "gaps must be a smoother distribution to give six correct digits at a drain time of "
            f"{d.max():g}: on the finest grid, the result still changes by {change:.0e}. If the "
            "gap is almost constant, give it as one number. If the distribution has atoms, give a "
            "log of random draws from it."
        )
