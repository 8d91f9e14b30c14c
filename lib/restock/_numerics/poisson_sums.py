"""Sums of Poisson probabilities whose n-th term has the mean λt − (n + 1)λd."""

from collections.abc import Callable

import numpy as np
from scipy.special import wrightomega

from restock._numerics.arrays import Array, Numbers, in_parts


def sum_over_n(term: Callable[[Array, Array, Array], Array], λt: Numbers, λd: Numbers) -> Array:
    """Σₙ term(n, λt, λd) over the terms that matter, or its limit once it has settled."""

    def window(λt: Array, λd: Array) -> Array:
        """Only terms whose mean lies within nine standard deviations of n matter."""
        centre = (λt - λd) / (1 + λd)
        reach = (9 * np.sqrt(centre) + 20) / (1 + λd) + 1
        first = np.maximum(np.ceil(centre - reach), 0)
        n = first + np.arange(int(np.max(centre + reach - first)) + 1)[:, None]
        return term(n, λt, λd).sum(axis=0)

    # The sum rings down like e^(z·λt), for the complex z nearest 0 with 1 + z = e^(−z·λd).
    gap = np.maximum(λd, 1e-20)
    decay = 1 - wrightomega(gap + np.log(gap) + 2j * np.pi).real / gap
    settled = (λt >= λd) & ((λt >= 3 * gap + 38 / decay) | (λd == 0))
    ringing = (λt >= λd) & ~settled
    return in_parts(window, np.asarray(λt), np.asarray(λd), where=ringing) + settled / (1 + λd)


def term_starts(d: Numbers) -> Array:
    """In rows, the t at which the sum is not smooth. Each term starts more gently than the last."""
    return np.arange(1.0, 21)[:, None] * d
