"""Numbers, simulated estimates and refusals, as a reader should see them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from numpy.typing import ArrayLike

from restock._checks import inputs
from restock._numerics.arrays import Array, Numbers, float_or_array, no_float_warnings
from restock.errors import Refusal

_SMALLEST, _LARGEST = 1e-6, 1e12  # beyond these, a power of ten is easier to read
_ROUNDING = 1e-12  # a smaller spread means that the samples agree
_FEWEST_SAMPLES = 10  # with fewer, two standard errors mislead


def plain(number: ArrayLike, digits: int = 4) -> str:
    """A number as people write it, to `digits` significant digits or to the nearest whole.

    >>> print(plain(53612.7), plain(2.722816), plain(0.5), plain(3.1e-9))
    53,613 2.723 0.5 3.1e-09
    """
    value = inputs.single("number", inputs.numbers("number", number, infinite=True))
    digits = inputs.count("digits", digits, least=1)
    if np.isinf(value):
        return "over 1e308" if value > 0 else "below -1e308"
    if value == 0:
        return "0"
    if not _SMALLEST <= abs(value) < _LARGEST:
        return f"{value:.{digits}g}"
    text = f"{value:,.{_decimals(value, digits)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def money(amount: ArrayLike, currency: str) -> str:
    """A sum of money as text, to the cent unless it is very small or large.

    >>> print(money(32.8, "€"), money(0.04567, "$"), money(53612.7, "CHF"))
    €32.80 $0.0457 CHF 53,613
    """
    value = inputs.single("amount", inputs.numbers("amount", amount, infinite=True))
    number = f"{value:.2f}" if 1 <= value < 1000 else plain(value, 3)
    return f"{currency} {number}" if currency[-1:].isalpha() else f"{currency}{number}"


def euros(amount: ArrayLike) -> str:
    """The text of `money` in euros.

    >>> euros(32.8)
    '€32.80'
    """
    return money(amount, "€")


@no_float_warnings
def percent_above(cost: ArrayLike, least: ArrayLike) -> Numbers:
    """By how many per cent `cost` exceeds `least`. It is 0 if it does not, even when both are 0.

    >>> percent_above([50, 40], 40).tolist()
    [25.0, 0.0]
    """
    cost, least = inputs.non_negative("cost", cost), inputs.non_negative("least", least)
    return float_or_array(np.where(cost > least, 100 * (cost - least) / least, 0.0))


def _decimals(value: float, digits: int) -> int:
    return max(digits - 1 - int(np.floor(np.log10(abs(value)))), 0)


def compare(name: str, formula: ArrayLike, samples: ArrayLike) -> None:
    """Print a formula's value beside the mean of `samples` ± two standard errors.

    If there are too few samples, or a path has not finished (``inf``), it says so instead.

    >>> compare("E X", 1 / 2, [0, 1] * 200)
    E X = 0.5, simulation 0.500 ± 0.050
    """
    values = read_samples(samples)
    if values.ndim > 1:
        raise Refusal(f"samples must have one number for each path, got shape {values.shape}")
    if len(values) < _FEWEST_SAMPLES:
        simulated = "with too few samples to check it"
    elif np.isinf(values).any():
        simulated = "too rare to simulate: some paths have not finished"
    else:
        simulated = f"simulation {_with_error(*map(float, mean_and_error(values)))}"
    print(f"{name} = {plain(formula, 5)}, {simulated}")


def _with_error(mean: float, error: float) -> str:
    """The error to two digits, and the mean to the same place."""
    if error <= _ROUNDING * abs(mean):
        return f"{plain(mean, 5)} ± 0"
    if not _SMALLEST <= error < _LARGEST:
        return f"{plain(mean, 5)} ± {plain(error, 2)}"
    places = _decimals(error, 2)
    return f"{mean:,.{places}f} ± {error:,.{places}f}"


def estimate(samples: ArrayLike, digits: int | None = None) -> str:
    """The mean of `samples`, or of each of its columns, ± two standard errors, as text.

    Without `digits` there are four decimals, or more where a number would read as 0.

    Examples
    --------
    >>> estimate([1, 2, 3, 4], digits=2)
    '2.50 ± 1.29'
    >>> estimate([[1, 1e-6], [3, 3e-6]])
    '2.0000 ± 2.0000, 0.0000020 ± 0.0000020'
    """
    values, texts = inputs.numbers("samples", read_samples(samples)), []
    if len(values) < 2:
        raise Refusal(f"samples must have at least 2 rows, got shape {values.shape}")
    for mean, error in zip(*map(np.ravel, mean_and_error(values)), strict=True):
        finest = error if error > _ROUNDING * abs(mean) else abs(mean) / 100  # if the samples agree
        needed = 1 - int(np.floor(np.log10(finest))) if 0 < finest < 5e-5 else 4
        places = needed if digits is None else inputs.count("digits", digits, 0)
        texts.append(f"{mean:.{places}f} ± {error:.{places}f}")
    return ", ".join(texts)


@contextmanager
def or_say_why() -> Iterator[None]:
    """If the library refuses a question in this block, print its reason and run on.

    Only a `Refusal` is caught, so a slip in the block still stops the cell.

    >>> with or_say_why():
    ...     plain(2.5, digits=0)
    No answer: digits must be an integer of at least 1, got 0
    """
    try:
        yield
    except Refusal as refusal:
        print(f"No answer: {refusal}")


def read_samples(samples: ArrayLike) -> Array:
    """A row for each path. True counts as 1, and inf is a path that has not finished."""
    inputs.require_unmasked("samples", samples)
    values = np.atleast_1d(samples)
    if values.dtype == bool:
        values = values.astype(float)
    return inputs.numbers("samples", values, infinite=True)


def mean_and_error(values: Array) -> tuple[Array, Array]:
    return values.mean(axis=0), 2 * values.std(axis=0, ddof=1) / np.sqrt(len(values))
