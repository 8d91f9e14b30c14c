"""The law of the time between visits, in one form whatever form it was given in."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from restock._checks import inputs
from restock._numerics.arrays import Array

_FIRST_ATOMS = 64.0  # enough for most laws at the first try
_MOST_ATOMS = 2**22  # 32 MB an array
_FARTHEST_ATOM = 1e4  # mean gaps: beyond the largest tank
_NO_CHANCE = 1e-14  # what rounding leaves of 1 − (a sum of chances)
_PMF_ERROR = 1e-9  # what SciPy's pmf may leave of it, when the mean is large
_NO_ATOM = 1e-22  # a tail that has fallen so low cannot hold that much


@dataclass(frozen=True)
class Gaps:
    """Gaps that are `shift` plus a draw from `law`, or one of `values`, or else exponential."""

    mean: float
    rate: float = 0.0  # of exponential gaps
    law: Any = None
    shift: float = 0.0
    values: Array | None = None
    has_atoms: bool = True
    whole: bool = False  # whether `law` gives only whole numbers
    unit: Fraction | None = None  # every gap is a multiple of this, so that ties can be exact

    def draw(self, rng: np.random.Generator, shape: tuple[int, int]) -> Array:
        if self.values is not None:
            return self.values[rng.integers(self.values.size, size=shape)]
        if self.rate:
            slab = rng.standard_exponential(shape)
            return np.multiply(slab, self.mean, out=slab)
        if hasattr(self.law, "rvs"):
            return np.maximum(self.law.rvs(size=shape, random_state=rng) + self.shift, 0)
        return np.maximum(self.law.sample(shape, rng=rng), 0.0)

    @property
    def shortest(self) -> float:
        return max(float(self.law.support()[0]), 0)

    def sf(self, s: Array) -> Array:
        return self.law.sf(s) if hasattr(self.law, "sf") else self.law.ccdf(s)

    def atoms(self) -> tuple[Array, Array] | None:
        """The possible gaps, in order, and their chances; None if there is a density."""
        if self.values is not None:
            values, counts = np.unique(self.values, return_counts=True)
            return values, counts / self.values.size
        family = getattr(self.law, "dist", self.law)
        if hasattr(family, "xk"):  # scipy's law on a list of values
            return family.xk - family.xk[0] + self.shortest, family.pk
        return self._whole_atoms() if self.whole else None

    def _whole_atoms(self) -> tuple[Array, Array]:
        """List twice as many whole numbers each time, until the rest no longer matter."""
        values = self.law.support()[0] + np.arange(_FIRST_ATOMS)
        while True:
            chances = self.law.pmf(values)
            rest = 1 - chances.sum()
            died_out = rest < _PMF_ERROR and chances[-1] < _NO_ATOM
            if rest <= _NO_CHANCE or died_out or values.size > _FARTHEST_ATOM * self.mean:
                break
            allowed = "smaller for a law on whole numbers (use a continuous law)"
            inputs.require("the mean of gaps", self.mean, values.size < _MOST_ATOMS, allowed)
            values = values[0] + np.arange(2.0 * values.size)

        values = values + self.shift
        mean_of_rest = (self.mean - values @ chances) / rest
        if rest > _NO_CHANCE and mean_of_rest > values[-1]:  # one value stands for a heavy tail
            values = np.append(values, mean_of_rest)
            chances = np.append(chances, rest)
        return values[chances > 0], chances[chances > 0]
