"""Chapter 10's answers by slower methods that share no code with the library."""

from fractions import Fraction
from functools import cache

import numpy as np
from scipy import integrate, special


def by_fractions(β, α, μ, costs, log):
    """Cost, availability and delivery rate for a log, computed one visit at a time."""
    β, α, μ, *prices = (Fraction(str(v)) for v in (β, α, μ, *costs.symbols))
    log = [Fraction(str(gap)) for gap in log]
    moving = [gap for gap in log if gap or α == β]  # a second visit at once is otherwise idle

    @cache
    def until_delivery(stock):
        """Mean time, time empty and area under the stock, from a visit that leaves `stock`."""
        total = np.zeros(3, dtype=object)
        for gap in moving:
            found = max(stock - μ * gap, 0)
            total += [gap, gap - (stock - found) / μ, (stock**2 - found**2) / (2 * μ)]
            total += until_delivery(found) if found > α else 0
        return total / len(moving)

    time, empty, area = until_delivery(β)
    return [float(v) for v in (np.dot(prices, [empty, area, 1]) / time, 1 - empty / time, 1 / time)]


def by_gamma_series(β, α, μ, costs, shape, scale, shift=0):
    """The same for gaps of `shift` plus a gamma variable, whose sums are gamma again."""
    (C1, C2, C3), m, d = costs.symbols, shift + shape * scale, (β - α) / μ
    n = np.arange(1, 2 * d / m + 60 + 60 / shape)

    def U(u):
        return 1 + special.gammainc(n * shape, np.maximum(u - n * shift, 0) / scale).sum()

    def above(s, power):
        """E (T − shift)^power on T > s."""
        z = max(s - shift, 0) / scale
        return special.poch(shape, power) * scale**power * special.gammaincc(shape + power, z)

    def excess(s):
        return above(s, 1) - (s - shift) * above(s, 0)

    def area(s):
        z = s - shift
        beyond = above(s, 2) - 2 * z * above(s, 1) + z**2 * above(s, 0)
        return s * m - (m**2 + shape * scale**2 - beyond) / 2

    def average(f, slope):
        """∫ f(β/μ − u) U(du) / (m U(d)), by parts."""
        kinks = [*(shift * n[:8]), β / μ - shift, *np.linspace(0, d, 40), *(m * n[:30])]
        points = sorted({u for u in kinks if 1e-9 * d < u < d * (1 - 1e-9)})
        rest = integrate.quad(
            lambda u: slope(β / μ - u) * U(u),
            0,
            d,
            points=points,
            limit=2000,
            epsabs=0,
            epsrel=1e-9,
        )[0]
        return (f(α / μ) + rest / U(d)) / m

    empty = average(excess, lambda s: -above(s, 0))
    stock = μ * average(area, lambda s: m - excess(s))
    return [C1 * empty + C2 * stock + C3 / (m * U(d)), 1 - empty, 1 / (m * U(d))]
