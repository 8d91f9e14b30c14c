"""A class for each kind of distribution that the gaps between visits may have.

Every class can draw random gaps. For the formulas, a class tabulates the survival function
P(T > s), and a discrete distribution also lists its atoms.

A pickled `Paths` contains the names of these classes and of their fields, so do not rename them.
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

TABLE_END = 2.0**13  # in mean gaps; longer than any drain time that is allowed
_INITIAL_EDGES = 2.0 ** np.arange(-44, 14)  # dense near 0, where a density may be unbounded
_INITIAL_ATOMS = 64.0  # enough for most distributions
_MAX_ATOMS = 2**22  # 32 MB per array
_MAX_ATOM_VALUE = 1e4  # in mean gaps; longer than any drain time that is allowed
_SUM_ERROR = 1e-14  # the rounding error of 1 − (a sum of probabilities)
_PMF_ERROR = 1e-9  # the error of the same sum from SciPy's pmf, if the mean is large
_NEGLIGIBLE_ATOM = 1e-22  # after an atom this small, the tail holds less than _PMF_ERROR
_GRID_RESOLUTION = 1e-9  # no grid can resolve a smaller relative distance
_NEGLIGIBLE_TIE = 1e-7  # a tie with this probability cannot change the sixth digit


@dataclass(frozen=True)
class Gaps(ABC):
    """The methods that the simulation needs."""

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
        batch = rng.standard_exponential(shape)
        return np.multiply(batch, self.mean, out=batch)

    def expected_visits(self, horizon: float) -> float:
        return horizon * self.rate


class GivenGaps(Gaps):
    """The further methods that the formulas of Chapter 10 need."""

    @property
    def atoms(self) -> tuple[Array, Array] | None:
        """The possible gaps, in order, and their probabilities; None if there is a density."""
        return None

    @abstractmethod
    def survival_table(self) -> tuple[Array, Array]:
        """The edges of the panels, in mean gaps, and a column of values of P(T > s) per panel."""

    def require_no_unresolved_tie(self, d: Numbers) -> None:
        """Refuse a drain time that equals a sum of atoms, if only a grid is available."""


class Discrete(GivenGaps):
    @cached_property
    def atoms(self) -> tuple[Array, Array]:
        return self._list_atoms()

    @abstractmethod
    def _list_atoms(self) -> tuple[Array, Array]: ...

    def survival_table(self) -> tuple[Array, Array]:
        values, probabilities = self.atoms
        steps = values / self.mean
        at_least = np.cumsum(probabilities[::-1])[::-1]
        return np.concatenate([[0], steps, [steps[-1] + TABLE_END]]), np.append(at_least, 0)[None]


@dataclass(frozen=True)
class Log(Discrete):
    """The empirical distribution of observed gaps. A timetable has only one value."""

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
    """Values in increasing order, and their probabilities."""

    values: Array
    chances: Array

    @classmethod
    def of(cls, values: Array, chances: Array) -> Self:
        chances = chances / chances.sum()
        return cls(float(values @ chances), Ties(common_unit(values)), values, chances)

    def draw(self, rng: np.random.Generator, shape: Shape) -> Array:
        """The same draws as SciPy's, without comparing every draw with every value."""
        return self.values[np.searchsorted(self.chances[:-1].cumsum(), rng.random(shape))]

    def _list_atoms(self) -> tuple[Array, Array]:
        return self.values, self.chances


@dataclass(frozen=True)
class WholeNumbers(Discrete):
    """`shift` plus a draw from a distribution on the integers."""

    law: Any
    shift: float = 0.0

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, law=refrozen(state["law"]))

    def draw(self, rng: np.random.Generator, shape: Shape) -> Array:
        return np.maximum(self.law.rvs(size=shape, random_state=rng) + self.shift, 0)

    def expected_visits(self, horizon: float) -> float:
        return horizon / _typical_gap(self.mean, self.law)

    def _list_atoms(self) -> tuple[Array, Array]:
        """Double the number of listed integers until the remaining tail is negligible."""
        values = self.law.support()[0] + np.arange(_INITIAL_ATOMS)
        while True:
            probabilities = _probabilities(self.law.pmf, values)
            rest = 1 - probabilities.sum()
            negligible = rest < _PMF_ERROR and probabilities[-1] < _NEGLIGIBLE_ATOM
            if rest <= _SUM_ERROR or negligible or values.size > _MAX_ATOM_VALUE * self.mean:
                break
            allowed = "smaller for a distribution on the integers (use a continuous distribution)"
            inputs.require("the mean of gaps", self.mean, values.size < _MAX_ATOMS, allowed)
            values = values[0] + np.arange(2.0 * values.size)

        values = values + self.shift
        mean_of_rest = (self.mean - values @ probabilities) / rest
        if rest > _SUM_ERROR and mean_of_rest > values[-1]:  # replace a heavy tail by its mean
            values = np.append(values, mean_of_rest)
            probabilities = np.append(probabilities, rest)
        return values[probabilities > 0], probabilities[probabilities > 0]


@dataclass(frozen=True)
class Continuous(GivenGaps):
    """A distribution with a density."""

    law: Any

    def draw(self, rng: np.random.Generator, shape: Shape) -> Array:
        return np.maximum(self.law.rvs(size=shape, random_state=rng), 0.0)

    def expected_visits(self, horizon: float) -> float:
        return horizon / _typical_gap(self.mean, self.law)

    def survival_table(self) -> tuple[Array, Array]:
        shortest = max(float(self.law.support()[0]), 0) / self.mean
        edges = np.unique(np.minimum([0, shortest, *(shortest + _INITIAL_EDGES)], TABLE_END))
        return tabulate(lambda s: _probabilities(self.law.sf, s * self.mean), edges)


class Mixed(Continuous):
    """One of the library's own distributions, with a density and an atom at its lowest value."""

    def require_no_unresolved_tie(self, d: Numbers) -> None:
        atom = self.law.support()[0]
        count = np.rint(np.divide(d, atom))
        is_tied = (count > 1) & (abs(count * atom - d) < _GRID_RESOLUTION * d)
        matters = self.law.pmf(atom) ** count > _NEGLIGIBLE_TIE
        allowed = (
            "different from every multiple of {}, where the distribution of gaps has an atom "
            "(or give a log of draws from that distribution as gaps)"
        )
        inputs.require("the drain time", np.round(d, 9), ~(is_tied & matters), allowed, atom)


def refrozen(T: Any) -> Any:
    """Freeze a SciPy distribution again, because copying or pickling breaks `poisson_binom`."""
    return T.dist(*T.args, **T.kwds) if hasattr(T, "kwds") else T


def _probabilities(method: Callable[[Array], Array], s: Array) -> Array:
    probabilities = method(s)
    allowed = "a distribution whose probabilities are all defined (the one at time {} is not)"
    inputs.require("gaps", probabilities, ~np.isnan(probabilities), allowed, s)
    return probabilities


def _typical_gap(mean: float, law: Any) -> float:
    return mean if np.isfinite(mean) else max(float(law.median()), TINY)
