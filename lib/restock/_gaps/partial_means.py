"""The partial means of a gap T, as integrals of a piecewise polynomial P(T > s)."""

import numpy as np

from restock._gaps.law import Gaps
from restock._numerics.arrays import Array, Numbers
from restock._numerics.piecewise import polynomials, tabulate

_END = 2.0**13  # mean gaps: no question reaches beyond
_FIRST_EDGES = 2.0 ** np.arange(-44, 14)  # crowded at the shortest gap, where a density may soar
_LIGHT_TAIL = 1e-20  # if P(T > _END) is no more, nothing beyond counts


class PartialMeans:
    """Inside, time is in mean gaps. Each integral starts from the end at which it is small."""

    def __init__(self, gaps: Gaps) -> None:
        self._scale = gaps.mean
        self.atoms = gaps.atoms()
        edges, table = self._tabulate_sf(gaps)
        self._sf = polynomials(edges, table)
        self._capped = self._sf.antiderivative()
        self._area = self._capped.antiderivative()
        self._excess = polynomials(-edges[::-1], table[::-1, ::-1]).antiderivative()  # of −s

        heavy = table[-1, -1] > _LIGHT_TAIL  # then only the mean tells what lies beyond the table
        self._beyond = max(1 - float(self._capped(_END)), 0) if heavy else 0
        self.mean = float(self.excess(0.0))  # SciPy's own may be a rougher integral

    def sf(self, s: Numbers) -> Array:
        """P(T > s)."""
        return self._sf(self._in_table(s))

    def capped(self, s: Numbers) -> Array:
        """E min(T, s)."""
        return self._scale * self._capped(self._in_table(s))

    def area(self, s: Numbers) -> Array:
        """E ∫₀ᵀ (s − v)⁺ dv."""
        past_table = np.maximum(s - self._scale * _END, 0)
        return self._scale * (self._scale * self._area(self._in_table(s)) + past_table)

    def excess(self, s: Numbers) -> Array:
        """E (T − s)⁺."""
        from_table = np.maximum(self._excess(-self._in_table(s)) + self._beyond, 0)
        return self._scale * from_table + np.maximum(-s, 0)

    def _in_table(self, s: Numbers) -> Array:
        return np.minimum(np.maximum(s / self._scale, 0), _END)

    def _tabulate_sf(self, gaps: Gaps) -> tuple[Array, Array]:
        if self.atoms is None:
            shortest = gaps.shortest / self._scale
            edges = np.unique(np.minimum([0, shortest, *(shortest + _FIRST_EDGES)], _END))
            return tabulate(lambda s: gaps.sf(s * self._scale), edges)
        values, chances = self.atoms
        steps = values / self._scale
        at_least = np.cumsum(chances[::-1])[::-1]
        return np.concatenate([[0], steps, [steps[-1] + _END]]), np.append(at_least, 0)[None]
