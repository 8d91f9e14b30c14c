"""Sums of Poisson probabilities whose n-th term has the mean λt − (n + 1)λd.

The series is truncated to a window of about √n terms round its largest. At long times it is
replaced by its limit, once the slowest mode, which Wright's omega function gives, has decayed.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import wrightomega

from restock._numerics.arrays import Array, Numbers, in_parts

# A term matters only if its mean is within _REACH·√n + _SKEW of n.
_REACH = 9  # standard deviations: a normal law has 1e-19 beyond
_SKEW = 20  # for the longer tail of a Poisson law with a small mean
_DECAYED = 38  # e^(−38) is below the last digit
_FIRST_PERIODS = 3  # which the faster modes still shape
_LEAST_λD = 1e-20  # keeps a logarithm finite
_KINKED_TERMS = 20  # later terms start too gently to disturb an integral


def sum_over_n(term: Callable[[Array, Array, Array], Array], λt: Numbers, λd: Numbers) -> Array:
    """Σₙ term(n, λt, λd) over the terms that matter, or its limit once it has settled."""

    def over_window(λt: Array, λd: Array) -> Array:
        centre = (λt - λd) / (1 + λd)
        reach = (_REACH * np.sqrt(centre) + _SKEW) / (1 + λd) + 1
        first = np.maximum(np.ceil(centre - reach), 0)
        widest = int(np.max(centre + reach - first)) + 1
        n = first + np.arange(widest)[:, None]
        return term(n, λt, λd).sum(axis=0)

    begun = λt >= λd
    settled = begun & ((λt >= _settling_time(λd)) | (λd == 0))
    transient = in_parts(over_window, np.asarray(λt), np.asarray(λd), where=begun & ~settled)
    return transient + settled / (1 + λd)


def _settling_time(λd: Numbers) -> Array:
    """The sum oscillates like e^(z·λt), for the complex z nearest 0 with 1 + z = e^(−z·λd)."""
    λd = np.maximum(λd, _LEAST_λD)
    z = wrightomega(λd + np.log(λd) + 2j * np.pi).real / λd - 1  # its real part
    return _FIRST_PERIODS * λd - _DECAYED / z


def term_starts(d: Numbers) -> Array:
    """In rows, the t at which the sum is not smooth."""
    return np.arange(1.0, _KINKED_TERMS + 1)[:, None] * d
