"""The kinds of law that the gaps between visits may have, a class for each.

Every kind can be drawn from. For the formulas it lists its atoms, if it has nothing else, and
tabulates its survival function P(T > s): a staircase if it is discrete, and otherwise a fit.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self, TypeAlias

import numpy as np

from restock._checks import inputs
from restock._numerics.arrays import Array, Numbers
from restock._numerics.piecewise import tabulate
from restock._numerics.rounding import TINY
from restock._numerics.ties import Ties, common_unit

Shape: TypeAlias = tuple[int, int]

TABLE_END = 2.0**13  # mean gaps: no question reaches beyond
_FIRST_EDGES = 2.0 ** np.arange(-44, 14)  # crowded at the shortest gap, where a density may soar
_FIRST_ATOMS = 64.0  # enough for most laws at the first try
_MOST_ATOMS = 2**22  # 32 MB an array
_FARTHEST_ATOM = 1e4  # mean gaps: beyond the largest tank
_NO_CHANCE = 1e-14  # what rounding leaves of 1 − (a sum of chances)
_PMF_ERROR = 1e-9  # what SciPy's pmf may leave of it, when the mean is large
_NO_ATOM = 1e-22  # a tail that has fallen so low cannot hold that much
_UNRESOLVED_BY_GRID = 1e-9  # a relative distance that no grid tells from 0
_NEGLIGIBLE_TIE = 1e-7  # a tie with this chance cannot reach the sixth digit


@dataclass(frozen=True)
class Gaps(ABC):
    """What the simulator needs."""

    mean: float
    ties: Ties

    @abstractmethod
    def draw(self, rng: np.random.Generator, shape: Shape) -> Array: ...

    def expected_visits(self, horizon: float) -> float:
        return horizon / self.mean


@dataclass(frozen=True)
class Exponential(Gaps):
    """The paper's Poisson visits, for which the formulas have closed forms."""

    rate: float

    @classmethod
    def of(cls, rate: float) -> Self:
        return cls(1 / rate, Ties(possible=False), rate)

    def draw(self, rng: np.random.Generator, shape: Shape) -> Array:
        slab = rng.standard_exponential(shape)
        return np.multiply(slab, self.mean, out=slab)

    def expected_visits(self, horizon: float) -> float:
        return horizon * self.rate


class GivenGaps(Gaps):
    """What Chapter 10's formulas need as well."""

    @property
    def atoms(self) -> tuple[Array, Array] | None:
        """The possible gaps, in order, and their chances; None if there is a density."""
        return None

    @abstractmethod
    def survival_table(self) -> tuple[Array, Array]:
        """The edges of panels, in mean gaps, and for each a column of values of P(T > s)."""

    def require_no_blurred_tie(self, d: Numbers) -> None:
        """Refuse a drain time that ties with a sum of atoms which `atoms` does not list."""


class Discrete(GivenGaps):
    @cached_property
    def atoms(self) -> tuple[Array, Array]:
        return self._list_atoms()

    @abstractmethod
    def _list_atoms(self) -> tuple[Array, Array]: ...

    def survival_table(self) -> tuple[Array, Array]:
        values, chances = self.atoms
        steps = values / self.mean
        at_least = np.cumsum(chances[::-1])[::-1]
        return np.concatenate([[0], steps, [steps[-1] + TABLE_END]]), np.append(at_least, 0)[None]


@dataclass(frozen=True)
class Log(Discrete):
    """Equally likely values. A timetable has one."""

    values: Array

    @classmethod
    def of(cls, values: Array) -> Self:
        return cls(float(values.mean()), Ties(common_unit(values)), values)

    def draw(self, rng: np.random.Generator, shape: Shape) -> Array:
        return self.values[rng.integers(self.values.size, size=shape)]

    def _list_atoms(self) -> tuple[Array, Array]:
        values, counts = np.unique(self.values, return_counts=True)
        return values, counts / self.values.size


@dataclass(frozen=True)
class Listed(Discrete):
    """Values in order, each with a chance of its own."""

    values: Array
    chances: Array

    @classmethod
    def of(cls, values: Array, chances: Array) -> Self:
        chances = chances / chances.sum()
        return cls(float(values @ chances), Ties(common_unit(values)), values, chances)

    def draw(self, rng: np.random.Generator, shape: Shape) -> Array:
        """SciPy's own draws, but without its table of every draw against every value."""
        return self.values[np.searchsorted(self.chances[:-1].cumsum(), rng.random(shape))]

    def _list_atoms(self) -> tuple[Array, Array]:
        return self.values, self.chances


@dataclass(frozen=True)
class WholeNumbers(Discrete):
    """`shift` plus a draw from a law on whole numbers."""

    law: Any
    shift: float = 0.0

    def draw(self, rng: np.random.Generator, shape: Shape) -> Array:
        return np.maximum(self.law.rvs(size=shape, random_state=rng) + self.shift, 0)

    def expected_visits(self, horizon: float) -> float:
        return horizon / _typical_gap(self.mean, self.law)

    def _list_atoms(self) -> tuple[Array, Array]:
        """List twice as many whole numbers each time, until the rest no longer matter."""
        values = self.law.support()[0] + np.arange(_FIRST_ATOMS)
        while True:
            chances = _chances(self.law.pmf, values)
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


@dataclass(frozen=True)
class Continuous(GivenGaps):
    """A law with a density."""

    law: Any

    def draw(self, rng: np.random.Generator, shape: Shape) -> Array:
        return np.maximum(self.law.rvs(size=shape, random_state=rng), 0.0)

    def expected_visits(self, horizon: float) -> float:
        return horizon / _typical_gap(self.mean, self.law)

    def survival_table(self) -> tuple[Array, Array]:
        shortest = max(float(self.law.support()[0]), 0) / self.mean
        edges = np.unique(np.minimum([0, shortest, *(shortest + _FIRST_EDGES)], TABLE_END))
        return tabulate(lambda s: _chances(self.law.sf, s * self.mean), edges)


class Mixed(Continuous):
    """One of the library's laws: a density, and an atom at its lowest value."""

    def require_no_blurred_tie(self, d: Numbers) -> None:
        atom = self.law.support()[0]
        count = np.rint(np.divide(d, atom))
        is_tied = (count > 1) & (abs(count * atom - d) < _UNRESOLVED_BY_GRID * d)
        matters = self.law.pmf(atom) ** count > _NEGLIGIBLE_TIE
        allowed = "no multiple of the atom of gaps ({}), unless gaps is a log of draws from it"
        inputs.require("the drain time", np.round(d, 9), ~(is_tied & matters), allowed, atom)


def _chances(method: Callable[[Array], Array], s: Array) -> Array:
    chances = method(s)
    allowed = "a law that gives a chance at every time (at {} it does not)"
    inputs.require("gaps", chances, ~np.isnan(chances), allowed, s)
    return chances


def _typical_gap(mean: float, law: Any) -> float:
    return mean if np.isfinite(mean) else max(float(law.median()), TINY)
