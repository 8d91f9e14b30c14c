"""The partial means of a gap T, such as E min(T, s), by exact integration of P(T > s).

The survival function is stored as a piecewise polynomial, so its integrals are known exactly.
"""

import numpy as np

from restock._gaps.kinds import TABLE_END, GivenGaps
from restock._numerics.arrays import Array, Numbers
from restock._numerics.piecewise import polynomials

_LIGHT_TAIL = 1e-20  # if P(T > TABLE_END) is at most this, the rest of the tail is ignored


class PartialMeans:
    """Times are stored in mean gaps. For accuracy, each integral starts where it is smallest."""

    def __init__(self, gaps: GivenGaps) -> None:
        self._scale = gaps.mean
        edges, table = gaps.survival_table()
        self._sf = polynomials(edges, table)
        self._capped = self._sf.antiderivative()
        self._area = self._capped.antiderivative()
        # A function of −s, so that the integral starts in the tail.
        self._excess = polynomials(-edges[::-1], table[::-1, ::-1]).antiderivative()

        # For a heavy tail, the mean gives the part of E (T − s)⁺ that lies after the table's end.
        heavy = table[-1, -1] > _LIGHT_TAIL
        self._excess_after_table = max(1 - float(self._capped(TABLE_END)), 0) if heavy else 0
        self.mean = float(self.excess(0.0))  # SciPy's mean may be a less accurate integral

    def sf(self, s: Numbers) -> Array:
        """P(T > s)."""
        return self._sf(self._table_time(s))

    def capped(self, s: Numbers) -> Array:
        """E min(T, s)."""
        return self._scale * self._capped(self._table_time(s))

    def area(self, s: Numbers) -> Array:
        """E ∫₀ᵀ (s − v)⁺ dv."""
        past_table = np.maximum(s - self._scale * TABLE_END, 0)
        return self._scale * (self._scale * self._area(self._table_time(s)) + past_table)

    def excess(self, s: Numbers) -> Array:
        """E (T − s)⁺."""
        from_table = np.maximum(self._excess(-self._table_time(s)) + self._excess_after_table, 0)
        return self._scale * from_table + np.maximum(-s, 0)

    def _table_time(self, s: Numbers) -> Array:
        return np.minimum(np.maximum(s / self._scale, 0), TABLE_END)
