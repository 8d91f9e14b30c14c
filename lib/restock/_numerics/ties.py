"""The rule for ties: numbers that are equal in the decimals a reader typed are equal here.

In floats 21/0.7 is not 30, and a running sum of 0.1 drifts. So two numbers tie if they differ
only by the rounding of the numbers that they came from. If all the gaps between some times are
multiples of one unit, which continued fractions find, time is counted in that unit, and its ties
are exact. A visit that ties with the moment of turning low delivers. Where a whole interval of
times acts alike, its middle stands for it. Gaps with a density tie with nothing.
"""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from restock._numerics.arrays import Array, Numbers
from restock._numerics.rounding import ROUNDING

_TIED_SUMS = 1e-12  # relative: sums of gaps that have no unit tie if they are this close
_TYPED_DIGITS = 10  # no more are taken for a decimal that somebody typed
_DATE_ROUNDING = 1e-11  # of a gap of about a day, between dates that are counted from 1970 or 1900
_MOST_PARTS = 10**7  # beyond, a float cannot tell a fraction from its neighbours with confidence
_COARSE_PARTS = 10**5  # so few do not fit by chance
_SIMPLE_DENOMINATOR = 10**6  # six decimals, or the 86,400 seconds of a day


@dataclass(frozen=True)
class Ties:
    """The rule, for times that are sums of gaps. `scale` is the size of the numbers behind one."""

    unit: Fraction | None = None  # every gap is a multiple of it
    possible: bool = True  # false if the gaps have a density
    rounding: float = ROUNDING  # the relative error of a time

    def by(self, t: Numbers, limit: Numbers, scale: Numbers = 0) -> NDArray[np.bool_]:
        """Whether `t` is before `limit`, or ties with it."""
        return np.less_equal(t, limit + self.rounding * (limit + scale))

    def tolerance(self, scale: Numbers) -> Numbers:
        """How far apart two times may be, and tie."""
        return self.rounding * scale * self.possible

    def in_units(self, gaps: Array) -> Array:
        """Gaps as the clock counts them."""
        return np.rint(gaps / float(self.unit)) if self.unit else gaps

    def time(self, reading: Array) -> Array:
        """A reading of the clock as the nearest float, so that 3 of 1/10 is 0.3."""
        if not self.unit:
            return reading
        if self.unit.denominator > 2**53:  # not itself a float
            return reading * float(self.unit)
        return reading * float(self.unit.numerator) / self.unit.denominator

    def first_reading(self, t: Numbers, scale: float, horizon: float = 0) -> Numbers:
        """The least reading of the clock, in a run up to `horizon`, that is `t` or later."""
        if self.unit:
            return np.ceil((t - ROUNDING * scale) / float(self.unit))
        return t - self.tolerance(scale + horizon)

    def just_before(self, t: Numbers, scale: float) -> Numbers:
        """A time that parts the sums before `t` from the rest, and ties with none of them."""
        if self.unit:
            return (self.first_reading(t, scale) - 0.5) * float(self.unit)
        return t - _TIED_SUMS * scale * self.possible

    def as_typed(self, value: Array, scale: Array) -> Array:
        """When the gaps are decimals, the short decimal that `value` ties with, if there is one."""
        if not self.unit:
            return value
        places = _TYPED_DIGITS - 1 - np.floor(np.log10(scale))
        # Only whole powers of ten are exact, so multiply by one or divide by the other.
        up = 10 ** np.maximum(places, 0)
        down = 10 ** np.maximum(-places, 0)
        decimal = np.rint(value * up / down) * down / up + 0.0  # never −0.0
        return snap(value, decimal, scale / 2 * (self.rounding / ROUNDING))


def snap(value: Numbers, onto: Numbers, scale: Numbers) -> Array:
    """`onto` where `value` differs from it only by the rounding of numbers as large as `scale`."""
    return np.where(np.abs(value - onto) < ROUNDING * scale, onto, value)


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
