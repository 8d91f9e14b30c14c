"""Ties: numbers that are equal as decimals are treated as equal, despite rounding errors.

In floating-point arithmetic 21/0.7 is not 30, and a long sum of 0.1s accumulates errors. So two
numbers tie if they differ by no more than the rounding errors of the numbers that they came from.
If all gaps are multiples of one unit, which continued fractions find, then a clock counts time in
ticks of that unit, and ties are exact. A visit that ties with the time at which the stock reaches
α makes a delivery. If a whole interval of times gives the same result, its midpoint is used.
Gaps with a density never tie.
"""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from restock._numerics.arrays import Array, Numbers
from restock._numerics.rounding import ROUNDING

_SUM_TOLERANCE = 1e-12  # relative; if the gaps have no unit, sums that are this close tie
_TYPED_DIGITS = 10  # a decimal that a user typed is assumed to have at most this many digits
_DATE_ROUNDING = 1e-11  # the error of a one-day gap between dates counted from 1970 or 1900
_MAX_PARTS = 10**7  # with a larger denominator, a float cannot identify a fraction reliably
_COARSE_PARTS = 10**5  # with fewer parts, an exact fit is not a coincidence
_MAX_SIMPLE_DENOMINATOR = 10**6  # six decimals, or the 86,400 seconds of a day


@dataclass(frozen=True)
class Ties:
    """Compare times that are sums of gaps. `scale` is the size of the numbers that gave a time.

    A pickled `Paths` contains the names of this class and of its fields, so do not rename them.
    """

    unit: Fraction | None = None  # every gap is a multiple of it
    possible: bool = True  # false if the gaps have a density
    rounding: float = ROUNDING  # the relative error of a time

    def at_or_before(self, t: Numbers, limit: Numbers, scale: Numbers = 0) -> NDArray[np.bool_]:
        """Whether `t` is before `limit`, or ties with it."""
        return np.less_equal(t, limit + self.rounding * (limit + scale))

    def tolerance(self, scale: Numbers) -> Numbers:
        """The largest difference between two times that tie."""
        return self.rounding * scale * self.possible

    def in_units(self, gaps: Array) -> Array:
        """The gaps as numbers of ticks, if there is a unit."""
        return np.rint(gaps / float(self.unit)) if self.unit else gaps

    def time(self, ticks: Array) -> Array:
        """Convert ticks to the nearest float, so that 3 ticks of 1/10 give exactly 0.3."""
        if not self.unit:
            return ticks
        if self.unit.denominator > 2**53:  # too large to be exact as a float
            return ticks * float(self.unit)
        return ticks * float(self.unit.numerator) / self.unit.denominator

    def first_tick(self, t: Numbers, scale: float, horizon: float = 0) -> Numbers:
        """The first value of the clock at or after time `t`, in a run up to `horizon`."""
        if self.unit:
            return np.ceil((t - ROUNDING * scale) / float(self.unit))
        return t - self.tolerance(scale + horizon)

    def just_before(self, t: Numbers, scale: float) -> Numbers:
        """A time that separates the sums of gaps below `t` from the others, and ties with none."""
        if self.unit:
            return (self.first_tick(t, scale) - 0.5) * float(self.unit)
        return t - _SUM_TOLERANCE * scale * self.possible

    def as_typed(self, value: Array, scale: Array) -> Array:
        """If the gaps are decimals, replace `value` by a short decimal that it ties with."""
        if not self.unit:
            return value
        places = _TYPED_DIGITS - 1 - np.floor(np.log10(scale))
        # Negative powers of ten are not exact floats, so divide by a positive power instead.
        up = 10 ** np.maximum(places, 0)
        down = 10 ** np.maximum(-places, 0)
        decimal = np.rint(value * up / down) * down / up + 0.0  # never −0.0
        return snap(value, decimal, scale / 2 * (self.rounding / ROUNDING))


def snap(value: Numbers, onto: Numbers, scale: Numbers) -> Array:
    """Replace `value` by `onto` where they differ by less than the rounding error of `scale`."""
    return np.where(np.abs(value - onto) < ROUNDING * scale, onto, value)


def common_unit(values: Array) -> Fraction | None:
    """The largest number that divides all `values`, except for rounding errors, or None."""
    largest = values.max()
    fractions = values / largest
    # Gaps inherit the rounding errors of their dates, which are at least as large as their sum.
    noise = ROUNDING * fractions.sum() + _DATE_ROUNDING * (values.size > 1)

    parts = 1  # how many units the largest value has
    while True:
        counts = fractions * parts
        not_whole = abs(counts - np.rint(counts)) > noise * parts
        if not not_whole.any():
            break
        finer = Fraction(counts[not_whole][0]).limit_denominator(_MAX_PARTS // parts).denominator
        if finer == 1:
            return None
        parts *= finer

    def fits(unit: Fraction, slack: float) -> bool:
        return bool(abs(values - np.rint(counts) * float(unit)).max() < slack * largest)

    # Some tiny unit almost fits any numbers. So accept only a simple unit, or a large exact one.
    found = Fraction(largest) / parts
    simple = found.limit_denominator(_MAX_SIMPLE_DENOMINATOR) or found
    if fits(simple, ROUNDING):
        return simple
    if parts < _COARSE_PARTS and fits(found, ROUNDING):
        return found
    return simple if fits(simple, noise) else None
