"""An average over the visits that come before a time d, to the accuracy that the book states.

It is a running sum over the renewal measure where that is exact. Otherwise the sum is taken on a
grid whose step is halved, with Richardson extrapolation, until it converges.
"""

from collections.abc import Callable

import numpy as np

from restock._gaps.renewal_measure import RenewalMeasure
from restock._numerics.arrays import Array, Numbers
from restock.errors import Refusal

MOST_UNITS = 2**22  # for an exact sum: about a second's work
FEW_UNITS = 2**15  # an exact sum is then as quick as the grids
_COARSEST_GRID = 512
_POINTS_A_GAP = 100  # at first, within a factor of two: enough for Richardson's rule to apply
_FINEST_GRID = 2**21
_FINEST_GRID_FOR_ATOMS = 2**19  # their sums may never converge, so more is wasted
_CONVERGED = 5e-8  # a relative change that leaves the stated error well in hand
_STATED_ERROR = 1e-6


class VisitAverage:
    """(`extra` + ∫ f(u) U(du)) / ∫ U(du) over [0, d), as a function of d.

    An average below `unresolved` need not converge. It is exact if that takes at most `most_units`.
    """

    def __init__(
        self,
        U: RenewalMeasure,
        f: Callable[[Array], Array],
        extra: float,
        unresolved: float,
        most_units: int,
    ) -> None:
        self.U, self.f, self.extra = U, f, extra
        self.unresolved, self.most_units = unresolved, most_units
        self._sums: dict[tuple[float, int], Array] = {}  # so that a search adds them up only once

    def __call__(self, d: Numbers) -> Array:
        d = np.asarray(d)
        averages = np.full(d.shape, self.extra + self.f(np.zeros(())))  # for d ≤ 0
        # Times within a factor of two share a span, so a small one never meets a coarse grid.
        base = self.U.unit or self.U.T.mean
        spans = np.where(d > 0, base * 2 ** np.ceil(np.log2(d / base)), 0)
        for span in set(spans.ravel().tolist()) - {0}:
            these = spans == span
            if exact := self.U.exact(span, self.most_units):
                u, visits = exact
                last_before = np.searchsorted(u, d[these]) - 1
                total, count = self._running_sums(span, u, visits)[:, last_before]
                averages[these] = (self.extra + total) / count
            else:
                averages[these] = self._refined(d[these], span)
        return averages

    def rough_least(self, span: float) -> float:
        """The least average for any d up to `span`, on a coarse grid."""
        u, visits, _ = self.U.on_grid(span, _COARSEST_GRID)
        total, count = self._running_sums(span, u, visits)
        return np.min((self.extra + total) / count)

    def _running_sums(self, span: float, u: Array, visits: Array) -> Array:
        """Two rows: ∫ f dU and ∫ dU, up to and including each u."""
        key = span, u.size
        if key not in self._sums:
            self._sums[key] = np.cumsum([self.f(u) * visits, visits], axis=1)
        return self._sums[key]

    def _refined(self, d: Array, span: float) -> Array:
        """A grid's error falls like its step squared, so Richardson's rule removes most of it."""
        self.U.gaps.require_no_blurred_tie(d)
        has_atoms = self.U.gaps.atoms is not None
        size = max(_COARSEST_GRID, 2 ** int(np.log2(_POINTS_A_GAP * span / self.U.T.mean)))
        fine = self._on_grid(d, span, size)
        best = np.full(d.shape, np.inf)
        while True:
            size *= 2
            coarse = fine
            fine = self._on_grid(d, span, size)
            total, count = fine + (fine - coarse) / 3
            before = best
            best = (self.extra + total) / count

            scale = abs(best) + self.unresolved / _CONVERGED + np.finfo(float).tiny
            change = np.max(abs(best - before) / scale)
            if change < _CONVERGED or (has_atoms and size >= _FINEST_GRID_FOR_ATOMS):
                return best
            if size >= _FINEST_GRID:
                _require_stated_error(change, d)
                return best

    def _on_grid(self, d: Array, span: float, size: int) -> Array:
        """The two running sums at each d."""
        u, visits, longer = self.U.on_grid(span, size)
        # A point of the grid stands for the half step on either side, so sums hold in between.
        near, weights = _cubic_interpolation(d / (span / size) - 0.5)
        sums = (weights * self._running_sums(span, u, visits)[:, near]).sum(axis=1)
        # The first gap's own law needs no grid, and has the sharpest corners.
        missed = (weights * longer[near]).sum(axis=0) - self.U.T.sf(d)
        return sums + np.array([self.f(d) * missed, missed])


def _cubic_interpolation(place: Array) -> tuple[np.ndarray, Array]:
    """The four whole numbers round each `place`, in rows, and Lagrange's weights for them."""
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
            f"gaps must be a smoother law for six digits at a drain time of {d.max():g}, "
            f"got one whose results still move by {change:.0e}. Give a nearly fixed gap "
            "as one number, and a law with atoms as a log of draws from it."
        )
