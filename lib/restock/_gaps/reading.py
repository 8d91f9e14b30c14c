"""Read the argument `gaps`, in each form that a reader may give it, and choose its kind.

A law is told by what SciPy documents: the classes of its older interface, and the methods of
its newer one. No other file asks what form the gaps came in.
"""

import copy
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

_BELOW_ZERO = 1e-12  # of the mean: a support that is meant to start at 0 may miss it by rounding


class Distribution(Protocol):
    """A law of scipy.stats, in its old style or its new, or one of ours."""

    def support(self) -> tuple[ArrayLike, ArrayLike]: ...


GapsLike: TypeAlias = ArrayLike | Fraction | Distribution


def read_gaps(gaps: GapsLike) -> GivenGaps:
    if callable(getattr(gaps, "support", None)):
        return _from_law(copy.deepcopy(gaps))  # `Paths` draws from it again later
    return Log.of(logs.gaps(gaps))


def _from_law(law: Any) -> GivenGaps:
    from scipy import stats  # at the top, it would double the time that `import restock` takes

    family = getattr(law, "dist", law)
    low, mean = _low_and_mean(law, getattr(family, "name", law))
    if hasattr(family, "xk"):  # rv_discrete(values=(xk, pk))
        values, chances = logs.as_decimals(family.xk), logs.as_decimals(family.pk)
        return Listed.of(values + (low - float(family.xk[0])), chances)

    whole = Ties(common_unit(np.array([1, low])))
    if isinstance(family, stats.rv_discrete):
        return WholeNumbers(mean, whole, *_without_shift(law))
    if isinstance(law, Count):
        return WholeNumbers(mean, whole, law)
    if isinstance(law, Law):
        is_fixed = law.support()[1] == low
        return Log.of(np.array([low])) if is_fixed else Mixed(mean, Ties(), law)

    if not hasattr(law, "rvs"):
        is_discrete = hasattr(law, "pmf") and law.pmf(law.median()) > 0
        law = RandomVariable(law)
        if is_discrete:
            return WholeNumbers(mean, whole, law)
    return Continuous(mean, Ties(possible=False), law)


@dataclass(frozen=True)
class RandomVariable:
    """A law in SciPy's new style, under the names of the old."""

    X: Any

    def rvs(self, size: Shape, random_state: np.random.Generator) -> Array:
        return self.X.sample(size, rng=random_state)

    def sf(self, s: Array) -> Array:
        return self.X.ccdf(s)

    def pmf(self, s: Array) -> Array:
        return self.X.pmf(s)

    def median(self) -> float:
        return self.X.median()

    def support(self) -> tuple[float, float]:
        return self.X.support()


def _without_shift(law: Any) -> tuple[Any, float]:
    """The law without its `loc`, which SciPy would round off its draws, and that `loc`."""
    if not hasattr(law, "kwds"):  # not frozen, so it has none
        return law, 0.0
    shapes = (law.dist.shapes or "").replace(",", " ").split()
    given = dict(zip([*shapes, "loc"], law.args, strict=False)) | law.kwds
    shift = float(given.pop("loc", 0))
    return law.dist(**given), shift


def _low_and_mean(law: Any, name: object) -> tuple[float, float]:
    refusal = f"gaps must be {logs.ANY_GAPS}, got {name}"
    try:
        low = law.support()[0]
        mean = law.mean()
    except TypeError:
        raise TypeError(f"{refusal} without its parameters") from None
    refusal += f" with minimum {low} and mean {mean}"
    if np.ndim(mean) or mean <= 0 or np.isnan(low):
        raise Refusal(refusal)
    if low < -_BELOW_ZERO * np.nan_to_num(mean, posinf=0):
        raise Refusal(f"{refusal}. {logs.FIT_FROM_ZERO}")
    return float(low), float(mean)
