"""The partial means of a gap T, such as E min(T, s), by exact integration of P(T > s).

That survival function is a piecewise polynomial, so its antiderivatives are too.
"""

import numpy as np

from restock._gaps.kinds import TABLE_END, GivenGaps
from restock._numerics.arrays import Array, Numbers
from restock._numerics.piecewise import polynomials

_LIGHT_TAIL = 1e-20  # if P(T > TABLE_END) is no more, nothing beyond counts


class PartialMeans:
    """Inside, time is in mean gaps. Each integral starts from the end at which it is small."""

    def __init__(self, gaps: GivenGaps) -> None:
        self._scale = gaps.mean
        edges, table = gaps.survival_table()
        self._sf = polynomials(edges, table)
        self._capped = self._sf.antiderivative()
        self._area = self._capped.antiderivative()
        self._excess = polynomials(-edges[::-1], table[::-1, ::-1]).antiderivative()  # of −s

        heavy = table[-1, -1] > _LIGHT_TAIL  # then only the mean tells what lies beyond the table
        self._beyond = max(1 - float(self._capped(TABLE_END)), 0) if heavy else 0
        self.mean = float(self.excess(0.0))  # SciPy's own may be a rougher integral

    def sf(self, s: Numbers) -> Array:
        """P(T > s)."""
        return self._sf(self._in_table(s))

    def capped(self, s: Numbers) -> Array:
        """E min(T, s)."""
        return self._scale * self._capped(self._in_table(s))

    def area(self, s: Numbers) -> Array:
        """E ∫₀ᵀ (s − v)⁺ dv."""
        past_table = np.maximum(s - self._scale * TABLE_END, 0)
        return self._scale * (self._scale * self._area(self._in_table(s)) + past_table)

    def excess(self, s: Numbers) -> Array:
        """E (T − s)⁺."""
        from_table = np.maximum(self._excess(-self._in_table(s)) + self._beyond, 0)
        return self._scale * from_table + np.maximum(-s, 0)

    def _in_table(self, s: Numbers) -> Array:
        return np.minimum(np.maximum(s / self._scale, 0), TABLE_END)
