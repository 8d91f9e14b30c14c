"""The base class of the model's distributions. It handles supports, atoms and arrays."""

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
    in_chunks,
    named_fields,
    no_float_warnings,
)
from restock._numerics.roots import elementwise_root
from restock._numerics.rounding import ROUNDING
from restock._numerics.ties import snap
from restock.errors import Refusal

_MAX_MEAN_TO_LIST = 1000  # a count with this mean has 37,000 atoms to list


@dataclass(eq=False, repr=False)
class Law(ABC):
    """A probability distribution, with the methods of a frozen ``scipy.stats`` distribution.

    The distributions of this model have a density and also atoms (single values of positive
    probability). ``pdf`` gives the density, and ``atoms`` and ``pmf`` give the atoms. A point that
    differs from an atom only by rounding error counts as that atom. Do not use
    ``scipy.stats.kstest`` on a distribution with atoms: the test assumes that there are none, and
    so it rejects a correct sample.

    A scalar argument gives a float. Array arguments broadcast against each other and against any
    arrays in the model.

    Examples
    --------
    >>> from restock import Model, stationary
    >>> model = Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
    >>> X = stationary(model)
    >>> round(X.cdf(4), 4), round(X.ppf(0.25), 4), round(X.pmf(0), 4)
    (0.25, 4.0, 0.0338)
    """

    _name: ClassVar[str]  # the function that makes it, whose arguments are the dataclass fields

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of an array of distributions, or ``()`` for a single distribution."""
        return inputs.common_shape(**named_fields(self))

    def __repr__(self) -> str:
        arguments = (f"{name}={value}" for name, value in named_fields(self).items())
        return f"{self._name}({', '.join(arguments)})"

    @no_float_warnings
    def cdf(self, x: ArrayLike) -> Numbers:
        """The distribution function, P(X ≤ x).

        Parameters
        ----------
        x : float or array_like
            The values at which to evaluate the function.

        Returns
        -------
        float or ndarray
            The probability of a value at or below `x`.
        """
        x, low, high = self._points_and_support(x)
        inside = in_chunks(type(self)._cdf, self, x, where=(low < x) & (x < high))
        atom = self._atom() if np.any(x == low) else 0
        return float_or_array(np.select([x >= high, x == low], [1.0, atom], np.clip(inside, 0, 1)))

    @no_float_warnings
    def sf(self, x: ArrayLike) -> Numbers:
        """The survival function, P(X > x).

        Parameters
        ----------
        x : float or array_like
            The values at which to evaluate the function.

        Returns
        -------
        float or ndarray
            The probability of a value above `x`. Unlike ``1 - cdf(x)``, it is accurate even when
            it is very small.
        """
        x, low, high = self._points_and_support(x)
        inside = in_chunks(type(self)._sf, self, x, where=(low <= x) & (x < high))
        return float_or_array(np.where(x < low, 1.0, np.clip(inside, 0, 1)))

    @no_float_warnings
    def pdf(self, x: ArrayLike) -> Numbers:
        """The density of the continuous part of the distribution.

        Parameters
        ----------
        x : float or array_like
            The values at which to evaluate the function.

        Returns
        -------
        float or ndarray
            The density at `x`. Its integral is 1 minus the total probability of the atoms.
        """
        x, low, high = self._points_and_support(x)
        has_density = (low <= x) & (x <= high) & (low < high) & (x < np.inf)
        density = in_chunks(type(self)._pdf, self, x, where=has_density)
        return float_or_array(np.maximum(density, 0))

    @no_float_warnings
    def pmf(self, x: ArrayLike) -> Numbers:
        """The probability mass function, P(X = x).

        Parameters
        ----------
        x : float or array_like
            The values at which to evaluate the function.

        Returns
        -------
        float or ndarray
            The probability of exactly `x`, which is 0 except at an atom.
        """
        x, low, _ = self._points_and_support(x)
        return float_or_array(np.where(x == low, self.cdf(low), 0.0))

    def atoms(self) -> dict[float, float]:
        """List the atoms of a single distribution.

        Returns
        -------
        dict
            Maps each value of positive probability to that probability, in increasing order of
            the values.
        """
        if self.shape:
            raise Refusal(
                f"atoms() needs a single distribution, got an array of shape {self.shape}. "
                "Use pmf(x) for an array."
            )
        values = self._atom_values()
        pairs = zip(values.tolist(), np.ravel(self.pmf(values)).tolist(), strict=True)
        return {value: mass for value, mass in pairs if mass > 0}

    @no_float_warnings
    def ppf(self, q: ArrayLike) -> Numbers:
        """The quantile function, which is the inverse of `cdf`.

        Parameters
        ----------
        q : float or array_like
            A probability, from 0 to 1.

        Returns
        -------
        float or ndarray
            The smallest x with ``cdf(x) >= q``.
        """
        q = self._check_probability("q", q)
        low, high = self.support()
        on_atom = q <= self.cdf(low) * (1 + ROUNDING)
        inside = self._ppf(np.where(on_atom | (q == 1), 0, q))
        return float_or_array(np.select([q == 1, on_atom], [high, low], np.clip(inside, low, high)))

    @no_float_warnings
    def isf(self, q: ArrayLike) -> Numbers:
        """The inverse of the survival function `sf`.

        Parameters
        ----------
        q : float or array_like
            A tail probability, from 0 to 1.

        Returns
        -------
        float or ndarray
            The smallest x with ``sf(x) <= q``. Unlike ``ppf(1 - q)``, it is accurate even when
            `q` is very small.
        """
        q = self._check_probability("q", q)
        low, high = self.support()
        on_atom = (q == 1) | ((q < 1 - ROUNDING) & (q >= self.sf(low) * (1 - ROUNDING)))
        above = np.where(on_atom | (q == 0), 1, q)
        return float_or_array(np.where(q == 0, high, self._search_quantile(1 - above, above)))

    def median(self) -> Numbers:
        """The median, ``ppf(0.5)``."""
        return self.ppf(0.5)

    def interval(self, confidence: ArrayLike) -> tuple[Numbers, Numbers]:
        """An interval that contains X with a given probability, and leaves equal tails.

        Parameters
        ----------
        confidence : float or array_like
            The probability, from 0 to 1. Because of atoms, the interval may contain more.

        Returns
        -------
        low, high : float or ndarray
            The ends of the interval.
        """
        tail = (1 - self._check_probability("confidence", confidence)) / 2
        return self.ppf(tail), self.isf(tail)

    def rvs(
        self,
        size: int | tuple[int, ...] | None = None,
        random_state: Seed = None,
        *,
        rng: Seed = None,
    ) -> Numbers:
        """Draw random values, by inverting the distribution function.

        Parameters
        ----------
        size : int or tuple of int, optional
            The shape of the result. The default is one value from each distribution.
        random_state, rng : int or numpy.random.Generator, optional
            Two names for the seed or random number generator. Give at most one of them.

        Returns
        -------
        float or ndarray
            The random values.
        """
        if rng is not None and random_state is not None:
            raise TypeError(f"give rng or random_state, not both; got {rng!r} and {random_state!r}")
        name, seed = ("random_state", random_state) if rng is None else ("rng", rng)
        size = self.shape if size is None else size
        sizes = size if isinstance(size, tuple | list) else (size,)
        shape = tuple(inputs.count("size", n, least=0) for n in sizes)
        if inputs.common_shape(size=np.broadcast_to(0, shape), distribution=self) != shape:
            raise Refusal(f"size must include the distribution's shape {self.shape}, got {size}")
        return self.ppf(inputs.generator(name, seed).random(shape))

    @no_float_warnings
    def mean(self) -> Numbers:
        """The mean, or ``inf`` if it is too large for a float."""
        low, high = self.support()
        mean = in_chunks(type(self)._mean, self, where=low < high)
        return float_or_array(np.where(low < high, mean, low))

    @no_float_warnings
    def std(self) -> Numbers:
        """The standard deviation."""
        low, high = self.support()
        return float_or_array(in_chunks(type(self)._std, self, where=low < high))

    @no_float_warnings
    def var(self) -> Numbers:
        """The variance."""
        return float_or_array(np.square(self.std()))

    @no_float_warnings
    def support(self) -> tuple[Numbers, Numbers]:
        """The smallest and the largest possible value."""
        low, high = self._support()
        zeros = np.zeros(self.shape)
        return float_or_array(low + zeros), float_or_array(high + zeros)

    def _points_and_support(self, x: ArrayLike) -> tuple[Array, Numbers, Numbers]:
        """The points and the support. A point within rounding error of an atom becomes the atom."""
        points = inputs.numbers("x", x, infinite=True)
        low, high = self.support()
        inputs.common_shape(**{"x": points, "the distribution": self})
        return self._snap(points, low), low, high

    def _snap(self, x: Array, low: Numbers) -> Array:
        return snap(x, low, self._scale())

    def _check_probability(self, name: str, value: ArrayLike) -> Array:
        q = inputs.numbers(name, value, infinite=True)
        inputs.require(name, q, (q >= 0) & (q <= 1), "from 0 to 1")
        return np.broadcast_to(q, inputs.common_shape(**{name: q, "the distribution": self}))

    def _atom_values(self) -> Array:
        return np.array(self.support()[:1])

    def _ppf(self, q: Array, /) -> Numbers:
        return self._search_quantile(q, 1 - q)

    def _search_quantile(self, below: Array, above: Array) -> Array:
        """The smallest x with these two tail probabilities. The smaller tail is more accurate."""

        def excess(x: Array) -> Array:
            lower = self.cdf(np.where(below <= 0.5, x, -np.inf)) - below
            upper = above - self.sf(np.where(below > 0.5, x, -np.inf))
            return np.where(below <= 0.5, lower, upper)

        return elementwise_root(excess, *self.support())

    # A subclass defines the methods below. They receive flat arrays of points in the support.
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
        """The probability of the lowest value. Except for a count, no other value is an atom."""
        return 0.0

    def _scale(self) -> Numbers:
        """The size of the numbers that give the lowest value. It sets the rounding tolerance."""
        return 1.0


class Count(Law):
    """A distribution on 0, 1, 2, …, in which every integer is an atom."""

    @no_float_warnings
    def pmf(self, x: ArrayLike) -> Numbers:
        n, _, high = self._points_and_support(x)
        possible = (n == np.floor(n)) & (n > 0) & (n < high)
        above_zero = in_chunks(type(self)._pmf, self, n, where=possible)
        return float_or_array(above_zero + self._atom() * (n == 0))

    def _atom(self) -> Numbers:
        return np.where(self.support()[1] > 0, self._pmf(np.zeros(())), 1.0)

    def _snap(self, x: Array, low: Numbers) -> Array:
        return snap(x, np.rint(x), np.maximum(x, 1)) + low

    def _search_quantile(self, below: Array, above: Array) -> Array:
        return np.rint(super()._search_quantile(below, above))

    def _atom_values(self) -> Array:
        """The integers that hold all of the probability, except for a rounding error."""
        mean = self.mean()
        allowed = f"at most {_MAX_MEAN_TO_LIST} to list atoms"
        inputs.require("the mean", mean, mean <= _MAX_MEAN_TO_LIST, allowed)
        return np.arange(float(self.ppf(np.nextafter(1, 0))) + 1)

    @abstractmethod
    def _pmf(self, n: Array, /) -> Numbers: ...
