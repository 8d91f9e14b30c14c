"""Open the `Paths` that version 0.1 pickled, in which one record held every kind of gaps."""

from abc import ABC
from typing import Any

import numpy as np

from restock._gaps import kinds
from restock._gaps.reading import read_gaps
from restock._numerics.ties import Ties


class Gaps(ABC):  # noqa: B024
    """It turns into the right kind as it is unpickled, which needs their base class."""

    def __setstate__(self, old: dict[str, Any]) -> None:
        gaps = _kind_of(old)
        vars(self).update(vars(gaps))
        self.__class__ = type(gaps)  # type: ignore[assignment]


def _kind_of(old: dict[str, Any]) -> kinds.Gaps:
    if old["rate"]:
        return kinds.Exponential.of(old["rate"])
    ties = Ties(old["unit"])
    if old["law"] is None:  # a replay has no values, and draws none
        return kinds.Log(old["mean"], ties, np.asarray(old["values"], float))
    if old["shift"]:
        return kinds.WholeNumbers(old["mean"], ties, old["law"], old["shift"])
    return read_gaps(old["law"])
