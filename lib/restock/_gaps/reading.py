"""Read `gaps` in each form that a reader may give it."""

from fractions import Fraction
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from restock._checks import logs
from restock._gaps.law import Gaps
from restock._numerics.rounding import common_unit

_BELOW_ZERO = 1e-12  # of the mean: a support that is meant to start at 0 may miss it by rounding
_ON_WHOLE_NUMBERS = {"rv_discrete", "DiscreteDistribution", "Count"}


class Distribution(Protocol):
    """A law of scipy.stats, in its old style or its new, or one of ours."""

    def support(self) -> tuple[ArrayLike, ArrayLike]: ...


GapsLike: TypeAlias = ArrayLike | Fraction | Distribution


def read_gaps(gaps: GapsLike) -> Gaps:
    if callable(getattr(gaps, "support", None)):
        return _from_law(gaps)
    values = logs.gaps(gaps)
    return Gaps(values.mean(), values=values, unit=common_unit(values))


def _from_law(law: Any) -> Gaps:
    family = getattr(law, "dist", law)
    low, mean = _low_and_mean(law, getattr(family, "name", law))
    if hasattr(family, "xk"):  # scipy's law on a list of values
        return Gaps(mean, law=law, unit=common_unit(family.xk - family.xk[0] + low))

    # By name, since to import scipy.stats would double the time that `import restock` takes.
    kinds = {kind.__name__ for kind in type(family).__mro__}
    if not kinds & _ON_WHOLE_NUMBERS:
        return Gaps(mean, law=law, has_atoms="Law" in kinds)

    shift = 0.0
    if hasattr(law, "kwds"):  # take out `loc`, or scipy would round it off its draws
        shapes = (family.shapes or "").replace(",", " ").split()
        given = dict(zip([*shapes, "loc"], law.args, strict=False)) | law.kwds
        shift = float(given.pop("loc", 0))
        law = family(**given)
    return Gaps(mean, law=law, shift=shift, whole=True, unit=common_unit(np.array([1, low])))


def _low_and_mean(law: Any, name: object) -> tuple[float, float]:
    refusal = f"gaps must be {logs.ANY_GAPS}, got {name}"
    try:
        low = law.support()[0]
        mean = law.mean()
    except TypeError:
        raise TypeError(f"{refusal} without its parameters") from None
    refusal += f" with minimum {low} and mean {mean}"
    if np.ndim(mean) or mean <= 0 or np.isnan(low):
        raise ValueError(refusal)
    if low < -_BELOW_ZERO * np.nan_to_num(mean, posinf=0):
        raise ValueError(f"{refusal}. {logs.FIT_FROM_ZERO}")
    return float(low), float(mean)
