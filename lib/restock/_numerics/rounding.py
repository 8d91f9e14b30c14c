"""Keep the ties that hold in the decimals a reader typed, which floats would break at random."""

from fractions import Fraction

import numpy as np

from restock._numerics.arrays import Array, Numbers

ROUNDING = 8 * np.finfo(float).eps  # a few rounding errors
TINY = 1e-300  # as good as 0, yet safe in a logarithm or a division
CANCELS_BELOW = 0.02  # a difference this small, as a share of its terms, has lost two digits
_TYPED_DIGITS = 10  # no more are taken for a decimal that somebody typed
_DATE_ROUNDING = 1e-11  # of a gap of about a day, between dates that are counted from 1970 or 1900
_MOST_PARTS = 10**7  # beyond, a float cannot tell a fraction from its neighbours with confidence
_COARSE_PARTS = 10**5  # so few do not fit by chance
_SIMPLE_DENOMINATOR = 10**6  # six decimals, or the 86,400 seconds of a day


def snap(value: Numbers, onto: Numbers, scale: Numbers) -> Array:
    """`onto` where `value` differs from it only by the rounding of numbers as large as `scale`."""
    return np.where(np.abs(value - onto) < ROUNDING * scale, onto, value)


def as_typed(value: Numbers, scale: Numbers) -> Array:
    """The short decimal that `value` is but for rounding, if there is one: 21/0.7 becomes 30."""
    places = _TYPED_DIGITS - 1 - np.floor(np.log10(scale))
    # Only whole powers of ten are exact, so multiply by one or divide by the other.
    up = 10 ** np.maximum(places, 0)
    down = 10 ** np.maximum(-places, 0)
    decimal = np.rint(value * up / down) * down / up + 0.0  # never −0.0
    return snap(value, decimal, scale / 2)


def common_unit(values: Array) -> Fraction | None:
    """The largest number of which all `values` are multiples, but for rounding, if there is one."""
    largest = values.max()
    shares = values / largest
    # Differences of dates carry the rounding of the dates, which are at least as large as the sum.
    noise = ROUNDING * shares.sum() + _DATE_ROUNDING * (values.size > 1)

    parts = 1  # how many units the largest value has
    while True:
        counts = shares * parts
        not_whole = abs(counts - np.rint(counts)) > noise * parts
        if not not_whole.any():
            break
        finer = Fraction(counts[not_whole][0]).limit_denominator(_MOST_PARTS // parts).denominator
        if finer == 1:
            return None
        parts *= finer

    def fits(unit: Fraction, slack: float) -> bool:
        return abs(values - np.rint(counts) * float(unit)).max() < slack * largest

    # Any numbers have some tiny unit, very nearly. Believe a simple one, or a coarse and exact one.
    found = Fraction(largest) / parts
    simple = found.limit_denominator(_SIMPLE_DENOMINATOR) or found
    if fits(simple, ROUNDING):
        return simple
    if parts < _COARSE_PARTS and fits(found, ROUNDING):
        return found
    return simple if fits(simple, noise) else None


def multiples(counts: Array, unit: Fraction) -> Array:
    """Whole numbers of `unit` as the nearest floats, so that 3 of 1/10 is 0.3."""
    if unit.denominator > 2**53:  # not itself a float
        return counts * float(unit)
    return counts * float(unit.numerator) / unit.denominator
