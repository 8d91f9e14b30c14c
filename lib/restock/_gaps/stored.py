"""Open the `Paths` that version 0.1 pickled, in which one class held every kind of gaps."""

from abc import ABC
from typing import Any

import numpy as np

from restock._gaps import kinds
from restock._gaps.reading import RandomVariable, nested, read_gaps, restore_class
from restock._numerics.ties import Ties


class Gaps(ABC):  # noqa: B024
    """It changes its class as it is unpickled, so it needs the same base class as `kinds.Gaps`."""

    def __setstate__(self, old: dict[str, Any]) -> None:
        gaps = _convert(old)
        vars(self).update(vars(gaps))
        self.__class__ = type(gaps)  # type: ignore[assignment]


def _convert(old: dict[str, Any]) -> kinds.Gaps:
    if old["rate"]:
        return kinds.Exponential.of(old["rate"])
    mean, ties, T = old["mean"], Ties(old["unit"]), old["law"]
    if T is None:  # a log, or a replay, which has no values to draw from
        return kinds.Log(mean, ties, np.asarray(old["values"], float))
    if old["whole"]:
        T = kinds.refrozen(T) if hasattr(T, "rvs") else RandomVariable(T)
        return kinds.WholeNumbers(mean, ties, T, old["shift"])
    if hasattr(T, "rvs"):
        return read_gaps(T)

    for part in nested(T):  # unpickling has made each `stats.Normal` a standard normal
        if type(part).__name__ == "StandardNormal" and part._parameters:
            restore_class(part, type(part).__base__)  # type: ignore[arg-type]
    return kinds.Continuous(mean, Ties(possible=False), RandomVariable(T))
