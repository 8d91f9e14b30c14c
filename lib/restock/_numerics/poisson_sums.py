"""Sums of Poisson probabilities in which the n-th term has the mean λt − (n + 1)λd.

The series is truncated to a window of about √n terms around the largest term. At long times it is
replaced by its limit, once its slowest oscillation has decayed. Wright's omega function gives the
decay rate of that oscillation.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import wrightomega

from restock._numerics.arrays import Array, Numbers, in_chunks

# A term matters only if its mean is within _WINDOW_STDS·√n + _WINDOW_MARGIN of n.
_WINDOW_STDS = 9  # a normal distribution has probability 1e-19 beyond 9 standard deviations
_WINDOW_MARGIN = 20  # for the longer tail of a Poisson distribution with a small mean
_DECAY_EXPONENT = 38  # e^(−38) is smaller than a rounding error
_INITIAL_PERIODS = 3  # during these, the faster oscillations still matter
_MIN_λD = 1e-20  # keeps a logarithm finite
_NONSMOOTH_TERMS = 20  # later terms start so smoothly that they do not affect an integral


def sum_over_n(term: Callable[[Array, Array, Array], Array], λt: Numbers, λd: Numbers) -> Array:
    """Σₙ term(n, λt, λd) over the terms that matter, or its limit once it has converged."""

    def over_window(λt: Array, λd: Array) -> Array:
        centre = (λt - λd) / (1 + λd)
        half_width = (_WINDOW_STDS * np.sqrt(centre) + _WINDOW_MARGIN) / (1 + λd) + 1
        first = np.maximum(np.ceil(centre - half_width), 0)
        widest = int(np.max(centre + half_width - first)) + 1
        n = first + np.arange(widest)[:, None]
        return term(n, λt, λd).sum(axis=0)

    started = λt >= λd
    converged = started & ((λt >= _convergence_time(λd)) | (λd == 0))
    transient = in_chunks(over_window, np.asarray(λt), np.asarray(λd), where=started & ~converged)
    return transient + converged / (1 + λd)


def _convergence_time(λd: Numbers) -> Array:
    """The sum oscillates like e^(z·λt), for the complex z nearest 0 with 1 + z = e^(−z·λd)."""
    λd = np.maximum(λd, _MIN_λD)
    z = wrightomega(λd + np.log(λd) + 2j * np.pi).real / λd - 1  # its real part
    return _INITIAL_PERIODS * λd - _DECAY_EXPONENT / z


def term_starts(d: Numbers) -> Array:
    """The times t at which the sum is not smooth, in rows."""
    return np.arange(1.0, _NONSMOOTH_TERMS + 1)[:, None] * d
