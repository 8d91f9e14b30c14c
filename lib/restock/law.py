"""What every probability law offers. Supports, atoms and arrays are dealt with here, once."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from restock._checks import inputs
from restock._checks.inputs import Seed
from restock._numerics.arrays import (
    Array,
    Numbers,
    float_or_array,
    in_parts,
    named_fields,
    no_float_warnings,
)
from restock._numerics.roots import elementwise_root
from restock._numerics.rounding import ROUNDING
from restock._numerics.ties import snap
from restock.errors import Refusal

_LARGEST_LISTED_MEAN = 1000  # of a count, which then has 37,000 atoms


@dataclass(eq=False, repr=False)
class Law(ABC):
    """A probability law, used like a frozen ``scipy.stats`` distribution.

    The laws of this model mix a density with atoms (single values of positive probability).
    ``pdf`` is the continuous part, ``atoms`` and ``pmf`` give the rest. A point within a few
    rounding errors of an atom is on it. ``scipy.stats.kstest`` does not suit a law with atoms:
    it assumes that there are none, and rejects a true sample.

    A scalar argument gives a float; arrays broadcast against one another and against the model's.
    """

    _name: ClassVar[str]  # of the function that makes the law; its arguments are the law's fields

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of an array of laws, or ``()`` for a single one."""
        return inputs.common_shape(**named_fields(self))

    def __repr__(self) -> str:
        arguments = (f"{name}={value}" for name, value in named_fields(self).items())
        return f"{self._name}({', '.join(arguments)})"

    @no_float_warnings
    def cdf(self, x: ArrayLike) -> Numbers:
        """The probability of a value at or below `x`."""
        x, low, high = self._points_and_support(x)
        inside = in_parts(type(self)._cdf, self, x, where=(low < x) & (x < high))
        atom = self._atom() if np.any(x == low) else 0
        return float_or_array(np.select([x >= high, x == low], [1.0, atom], np.clip(inside, 0, 1)))

    @no_float_warnings
    def sf(self, x: ArrayLike) -> Numbers:
        """The probability of a value above `x`. Unlike ``1 - cdf(x)``, it is accurate when tiny."""
        x, low, high = self._points_and_support(x)
        inside = in_parts(type(self)._sf, self, x, where=(low <= x) & (x < high))
        return float_or_array(np.where(x < low, 1.0, np.clip(inside, 0, 1)))

    @no_float_warnings
    def pdf(self, x: ArrayLike) -> Numbers:
        """The density of the continuous part at `x`."""
        x, low, high = self._points_and_support(x)
        spread = (low <= x) & (x <= high) & (low < high) & (x < np.inf)
        density = in_parts(type(self)._pdf, self, x, where=spread)
        return float_or_array(np.maximum(density, 0))

    @no_float_warnings
    def pmf(self, x: ArrayLike) -> Numbers:
        """The probability of exactly `x`: 0 except at an atom."""
        x, low, _ = self._points_and_support(x)
        return float_or_array(np.where(x == low, self.cdf(low), 0.0))

    def atoms(self) -> dict[float, float]:
        """Each value of positive probability, with that probability, in increasing order."""
        if self.shape:
            raise Refusal(
                f"atoms() needs a single law, got an array of shape {self.shape}; use pmf(x)"
            )
        places = self._atom_places()
        pairs = zip(places.tolist(), np.ravel(self.pmf(places)).tolist(), strict=True)
        return {place: mass for place, mass in pairs if mass > 0}

    @no_float_warnings
    def ppf(self, q: ArrayLike) -> Numbers:
        """The `q`-quantile: the least x with ``cdf(x) >= q``."""
        q = self._read_chance("q", q)
        low, high = self.support()
        on_atom = q <= self.cdf(low) * (1 + ROUNDING)
        inside = self._ppf(np.where(on_atom | (q == 1), 0, q))
        return float_or_array(np.select([q == 1, on_atom], [high, low], np.clip(inside, low, high)))

    @no_float_warnings
    def isf(self, q: ArrayLike) -> Numbers:
        """The least x with ``sf(x) <= q``. Unlike ``ppf(1 - q)``, it is accurate for tiny `q`."""
        q = self._read_chance("q", q)
        low, high = self.support()
        on_atom = (q == 1) | ((q < 1 - ROUNDING) & (q >= self.sf(low) * (1 - ROUNDING)))
        above = np.where(on_atom | (q == 0), 1, q)
        return float_or_array(np.where(q == 0, high, self._search_quantile(1 - above, above)))

    def median(self) -> Numbers:
        """The median, ``ppf(0.5)``."""
        return self.ppf(0.5)

    def interval(self, confidence: ArrayLike) -> tuple[Numbers, Numbers]:
        """The ends of a range with at least that probability, leaving equal tails."""
        tail = (1 - self._read_chance("confidence", confidence)) / 2
        return self.ppf(tail), self.isf(tail)

    def rvs(
        self,
        size: int | tuple[int, ...] | None = None,
        random_state: Seed = None,
        *,
        rng: Seed = None,
    ) -> Numbers:
        """Random draws, by inverting the cdf. `rng` and `random_state` are the same setting."""
        if rng is not None and random_state is not None:
            raise TypeError(f"give rng or random_state, not both; got {rng!r} and {random_state!r}")
        name, seed = ("random_state", random_state) if rng is None else ("rng", rng)
        size = self.shape if size is None else size
        sizes = size if isinstance(size, tuple | list) else (size,)
        shape = tuple(inputs.count("size", n, least=0) for n in sizes)
        if inputs.common_shape(size=np.broadcast_to(0, shape), law=self) != shape:
            raise Refusal(f"size must include the law's shape {self.shape}, got {size}")
        return self.ppf(inputs.generator(name, seed).random(shape))

    @no_float_warnings
    def mean(self) -> Numbers:
        """The mean; ``inf`` if it is beyond the largest float."""
        low, high = self.support()
        mean = in_parts(type(self)._mean, self, where=low < high)
        return float_or_array(np.where(low < high, mean, low))

    @no_float_warnings
    def std(self) -> Numbers:
        """The standard deviation."""
        low, high = self.support()
        return float_or_array(in_parts(type(self)._std, self, where=low < high))

    @no_float_warnings
    def var(self) -> Numbers:
        """The variance."""
        return float_or_array(np.square(self.std()))

    @no_float_warnings
    def support(self) -> tuple[Numbers, Numbers]:
        """The least and the greatest possible value."""
        low, high = self._support()
        zeros = np.zeros(self.shape)
        return float_or_array(low + zeros), float_or_array(high + zeros)

    def _points_and_support(self, x: ArrayLike) -> tuple[Array, Numbers, Numbers]:
        """The points, moved onto an atom if only rounding parts them, and the support."""
        points = inputs.numbers("x", x, infinite=True)
        low, high = self.support()
        inputs.common_shape(**{"x": points, "the law": self})
        return self._snap(points, low), low, high

    def _snap(self, x: Array, low: Numbers) -> Array:
        return snap(x, low, self._scale())

    def _read_chance(self, name: str, value: ArrayLike) -> Array:
        q = inputs.numbers(name, value, infinite=True)
        inputs.require(name, q, (q >= 0) & (q <= 1), "from 0 to 1")
        return np.broadcast_to(q, inputs.common_shape(**{name: q, "the law": self}))

    def _atom_places(self) -> Array:
        return np.array(self.support()[:1])

    def _ppf(self, q: Array, /) -> Numbers:
        return self._search_quantile(q, 1 - q)

    def _search_quantile(self, below: Array, above: Array) -> Array:
        """The least x with these chances below and above it, from the tail that knows better."""

        def excess(x: Array) -> Array:
            lower = self.cdf(np.where(below <= 0.5, x, -np.inf)) - below
            upper = above - self.sf(np.where(below > 0.5, x, -np.inf))
            return np.where(below <= 0.5, lower, upper)

        return elementwise_root(excess, *self.support())

    # A law supplies the rest. Its formulas see only points within its support, in flat arrays.
    @abstractmethod
    def _support(self) -> tuple[Numbers, Numbers]: ...
    @abstractmethod
    def _cdf(self, x: Array, /) -> Numbers: ...
    @abstractmethod
    def _sf(self, x: Array, /) -> Numbers: ...
    @abstractmethod
    def _mean(self) -> Numbers: ...
    @abstractmethod
    def _std(self) -> Numbers: ...

    def _pdf(self, x: Array, /) -> Numbers:
        return 0.0

    def _atom(self) -> Numbers:
        """The mass at the lowest value, which is where every atom of this model lies."""
        return 0.0

    def _scale(self) -> Numbers:
        """How large the numbers are from which the lowest value is computed."""
        return 1.0


class Count(Law):
    """A law on 0, 1, 2, …, so that every whole number is an atom."""

    @no_float_warnings
    def pmf(self, x: ArrayLike) -> Numbers:
        n, _, high = self._points_and_support(x)
        possible = (n == np.floor(n)) & (n > 0) & (n < high)
        above_zero = in_parts(type(self)._pmf, self, n, where=possible)
        return float_or_array(above_zero + self._atom() * (n == 0))

    def _atom(self) -> Numbers:
        return np.where(self.support()[1] > 0, self._pmf(np.zeros(())), 1.0)

    def _snap(self, x: Array, low: Numbers) -> Array:
        return snap(x, np.rint(x), np.maximum(x, 1)) + low

    def _search_quantile(self, below: Array, above: Array) -> Array:
        return np.rint(super()._search_quantile(below, above))

    def _atom_places(self) -> Array:
        """All but the last digit of the mass."""
        mean = self.mean()
        allowed = f"at most {_LARGEST_LISTED_MEAN} to list atoms"
        inputs.require("the mean", mean, mean <= _LARGEST_LISTED_MEAN, allowed)
        return np.arange(float(self.ppf(np.nextafter(1, 0))) + 1)

    @abstractmethod
    def _pmf(self, n: Array, /) -> Numbers: ...
