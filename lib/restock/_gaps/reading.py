"""Read the argument `gaps` in any of its forms, and choose the class that represents it.

A distribution is recognised by its class in SciPy's old style, and by its methods in SciPy's new
style. No other file depends on the form in which the gaps were given.
"""

import copy
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from restock._checks import logs
from restock._gaps.kinds import Continuous, GivenGaps, Listed, Log, Mixed, Shape, WholeNumbers
from restock._numerics.arrays import Array
from restock._numerics.ties import Ties, common_unit
from restock.errors import Refusal
from restock.law import Count, Law

_SUPPORT_TOLERANCE = 1e-12  # times the mean: rounding may start a support just below 0


class Distribution(Protocol):
    """A distribution from scipy.stats, in the old style or the new, or a `Law`."""

    def support(self) -> tuple[ArrayLike, ArrayLike]: ...


GapsLike: TypeAlias = ArrayLike | Fraction | Distribution


def read_gaps(gaps: GapsLike) -> GivenGaps:
    if not callable(getattr(gaps, "support", None)):
        return Log.of(logs.gaps(gaps))
    given = _from_distribution(gaps)
    try:
        # `Paths` draws from the distribution again later, when the user may have changed it.
        return copy.deepcopy(given)
    except TypeError:  # it holds something that cannot be copied, such as an open file
        return given


def _from_distribution(T: Any) -> GivenGaps:
    from scipy import stats  # imported here, because it would double the time of `import restock`

    family = getattr(T, "dist", T)
    low, mean = _minimum_and_mean(T, getattr(family, "name", T))
    if hasattr(family, "xk"):  # rv_discrete(values=(xk, pk))
        values, probabilities = logs.as_decimals(family.xk), logs.as_decimals(family.pk)
        return Listed.of(values + (low - float(family.xk[0])), probabilities)

    integer_ties = Ties(common_unit(np.array([1, low])))
    if isinstance(family, stats.rv_discrete):
        return WholeNumbers(mean, integer_ties, *_without_shift(T))
    if isinstance(T, Count):
        return WholeNumbers(mean, integer_ties, T)
    if isinstance(T, Law):
        is_constant = T.support()[1] == low
        return Log.of(np.array([low])) if is_constant else Mixed(mean, Ties(), T)

    if hasattr(T, "rvs") and not hasattr(T, "ccdf"):
        return Continuous(mean, Ties(possible=False), T)
    if _is_discrete(T):
        return WholeNumbers(mean, integer_ties, RandomVariable(T))
    return Continuous(mean, Ties(possible=False), RandomVariable(T))


def _is_discrete(X: Any) -> bool:
    """The `pmf` of SciPy's transformed distributions recurses forever, so check the class first."""
    if hasattr(X, "components"):  # a Mixture
        return all(map(_is_discrete, X.components))
    if any(cls.__name__ == "ContinuousDistribution" for cls in type(X).__mro__):
        return False
    return hasattr(X, "pmf") and X.pmf(X.median()) > 0


@dataclass(frozen=True)
class RandomVariable:
    """An adapter that gives a new-style distribution the method names of SciPy's old style."""

    X: Any

    def rvs(self, size: Shape, random_state: np.random.Generator) -> Array:
        if hasattr(self.X, "rvs"):
            return self.X.rvs(size=size, random_state=random_state)
        return self.X.sample(size, rng=random_state)

    def sf(self, s: Array) -> Array:
        return self.X.sf(s) if hasattr(self.X, "sf") else self.X.ccdf(s)

    def pmf(self, s: Array) -> Array:
        return self.X.pmf(s)

    def median(self) -> float:
        return self.X.median()

    def support(self) -> tuple[float, float]:
        return self.X.support()

    # A copied or unpickled `stats.Normal` becomes a standard normal, even inside another
    # distribution. So record the class of each nested distribution, and restore it afterwards.
    def __getstate__(self) -> dict[str, Any]:
        return {"X": self.X, "classes": [(part, type(part)) for part in nested(self.X)]}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self)["X"] = state["X"]
        for part, cls in state.get("classes", []):
            restore_class(part, cls)


def nested(X: Any) -> Iterator[Any]:
    """A new-style distribution, and every SciPy distribution that it is built from."""
    yield X
    for value in getattr(X, "__dict__", {}).values():
        for part in value if isinstance(value, list | tuple) else [value]:
            if hasattr(part, "reset_cache") or hasattr(part, "components"):
                yield from nested(part)


def restore_class(X: Any, cls: type) -> None:
    if type(X) is not cls:
        X.__class__ = cls
        X.reset_cache()  # the cache holds methods of the wrong class


def _without_shift(T: Any) -> tuple[Any, float]:
    """Separate a discrete distribution from its `loc`, because SciPy rounds shifted draws."""
    if not hasattr(T, "kwds"):  # not frozen, so it has no `loc`
        return T, 0.0
    shapes = (T.dist.shapes or "").replace(",", " ").split()
    given = dict(zip([*shapes, "loc"], T.args, strict=False)) | T.kwds
    shift = float(given.pop("loc", 0))
    return T.dist(**given), shift


def _minimum_and_mean(T: Any, name: object) -> tuple[float, float]:
    message = f"gaps must be {logs.ANY_GAPS}, got {name}"
    try:
        low = T.support()[0]
        mean = T.mean()
    except TypeError:
        raise TypeError(f"{message} without its parameters") from None
    message += f" with minimum {low} and mean {mean}"
    if np.ndim(mean) or mean <= 0 or np.isnan(low):
        raise Refusal(message)
    if low < -_SUPPORT_TOLERANCE * np.nan_to_num(mean, posinf=0):
        raise Refusal(f"{message}. {logs.FIT_FROM_ZERO}")
    return float(low), float(mean)
