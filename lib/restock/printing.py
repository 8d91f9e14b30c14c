"""Format and print numbers, simulated estimates and error messages for the reader."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from numpy.typing import ArrayLike

from restock._checks import inputs
from restock._numerics.arrays import Array, Numbers, float_or_array, no_float_warnings
from restock.errors import Refusal

_SMALLEST, _LARGEST = 1e-6, 1e12  # outside this range, scientific notation is easier to read
_ROUNDING = 1e-12  # a smaller relative error means that all the samples are equal
_MIN_SAMPLES = 10  # with fewer samples, the standard error is unreliable


def plain(number: ArrayLike, digits: int = 4) -> str:
    """Format a number with commas between the thousands and without trailing zeros.

    Parameters
    ----------
    number : float
        The number to format.
    digits : int, default 4
        The number of significant digits. Digits before the decimal point are always kept.

    Returns
    -------
    str
        The rounded number, in scientific notation if its size is below 1e-6 or at least 1e12.

    Examples
    --------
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
    """Format an amount of money.

    Parameters
    ----------
    amount : float
        The amount.
    currency : str
        The symbol or code of the currency, such as "€" or "CHF".

    Returns
    -------
    str
        The currency and the amount. An amount from 1 up to 1,000 has two decimals. Any other
        amount is formatted by `plain` with three significant digits.

    Examples
    --------
    >>> print(money(32.8, "€"), money(0.04567, "$"), money(53612.7, "CHF"))
    €32.80 $0.0457 CHF 53,613
    """
    value = inputs.single("amount", inputs.numbers("amount", amount, infinite=True))
    number = f"{value:.2f}" if 1 <= value < 1000 else plain(value, 3)
    return f"{currency} {number}" if currency[-1:].isalpha() else f"{currency}{number}"


def euros(amount: ArrayLike) -> str:
    """Format an amount of money in euros, as `money` does.

    Parameters
    ----------
    amount : float
        The amount in euros.

    Returns
    -------
    str
        The euro sign and the amount.

    Examples
    --------
    >>> euros(32.8)
    '€32.80'
    """
    return money(amount, "€")


@no_float_warnings
def percent_above(cost: ArrayLike, least: ArrayLike) -> Numbers:
    """The percentage by which a cost exceeds the minimum cost.

    Parameters
    ----------
    cost : float or array_like
        The cost to compare, at least 0.
    least : float or array_like
        The minimum cost, at least 0.

    Returns
    -------
    float or ndarray
        ``100 * (cost - least) / least`` where ``cost > least``, and 0 elsewhere.

    Examples
    --------
    >>> percent_above([50, 40], 40).tolist()
    [25.0, 0.0]
    """
    cost, least = inputs.non_negative("cost", cost), inputs.non_negative("least", least)
    return float_or_array(np.where(cost > least, 100 * (cost - least) / least, 0.0))


def _decimals(value: float, digits: int) -> int:
    return max(digits - 1 - int(np.floor(np.log10(abs(value)))), 0)


def compare(
    name: str, formula: ArrayLike, samples: ArrayLike, *, in_cell: ArrayLike | None = None
) -> None:
    """Print the value of a formula, and under it the value that a simulation gives.

    The simulation's value is the mean of `samples` ± two standard errors. If there are too few
    samples, or a path has not finished (``inf``), a message is printed in its place.

    Parameters
    ----------
    name : str
        The name of the quantity, which is printed on the first line.
    formula : float
        The exact value, usually from a function of the library.
    samples : array_like
        One simulated value for each sample path. True counts as 1 and False as 0.
    in_cell : float, optional
        The value of the same formula as it is written out in the notebook cell. It is printed
        with the label "this cell", and `formula` is then printed with the label "library".

    Returns
    -------
    None

    Examples
    --------
    >>> compare("E X", 1 / 2, [0, 1] * 200)
    E X
      formula    0.5
      simulation 0.500 ± 0.050
    >>> compare("E X", 0.5, [0, 1] * 200, in_cell=(0 + 1) / 2)
    E X
      this cell  0.5
      library    0.5
      simulation 0.500 ± 0.050
    """
    exact = {"formula": formula} if in_cell is None else {"this cell": in_cell, "library": formula}
    rows = {label: plain(value, 5) for label, value in exact.items()}
    rows["simulation"] = _simulated_value(samples)
    print(name, *(f"  {label:10} {text}" for label, text in rows.items()), sep="\n")


def _simulated_value(samples: ArrayLike) -> str:
    values = read_samples(samples)
    if values.ndim > 1:
        raise Refusal(f"samples must have one number for each path, got shape {values.shape}")
    if len(values) < _MIN_SAMPLES:
        return "has too few samples"
    if np.isinf(values).any():
        return "has unfinished paths\n  (too rare to simulate)"
    return _with_error(*map(float, mean_and_error(values)))


def _with_error(mean: float, error: float) -> str:
    """Format the error with two significant digits, and the mean with as many decimals."""
    if error <= _ROUNDING * abs(mean):
        return f"{plain(mean, 5)} ± 0"
    if not _SMALLEST <= error < _LARGEST:
        return f"{plain(mean, 5)} ± {plain(error, 2)}"
    places = _decimals(error, 2)
    return f"{mean:,.{places}f} ± {error:,.{places}f}"


def estimate(samples: ArrayLike, digits: int | None = None) -> str:
    """Format the mean of simulated values ± two standard errors.

    Parameters
    ----------
    samples : array_like
        One row for each sample path, with at least two rows. Each column is one quantity.
    digits : int, optional
        The number of decimals. The default is four, or more if a number would be shown as 0.

    Returns
    -------
    str
        The estimate for each column, separated by commas.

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
        finest = error if error > _ROUNDING * abs(mean) else abs(mean) / 100  # for equal samples
        needed = 1 - int(np.floor(np.log10(finest))) if 0 < finest < 5e-5 else 4
        places = needed if digits is None else inputs.count("digits", digits, 0)
        texts.append(f"{mean:.{places}f} ± {error:.{places}f}")
    return ", ".join(texts)


@contextmanager
def or_say_why() -> Iterator[None]:
    """Print the message of a `Refusal` raised in a ``with`` block, and continue after the block.

    The library raises a `Refusal` when it cannot answer for the given arguments. No other
    exception is caught, so a bug in the block still stops the cell.

    Returns
    -------
    context manager
        For use in a ``with`` statement.

    Examples
    --------
    >>> with or_say_why():
    ...     plain(2.5, digits=0)
    No answer: digits must be an integer of at least 1, got 0
    """
    try:
        yield
    except Refusal as refusal:
        print(f"No answer: {refusal}")


def read_samples(samples: ArrayLike) -> Array:
    """Check simulated values and convert them to an array of floats.

    Parameters
    ----------
    samples : array_like
        One row for each sample path. True counts as 1, and ``inf`` marks an unfinished path.

    Returns
    -------
    ndarray
        The values, with at least one dimension.
    """
    inputs.require_unmasked("samples", samples)
    values = np.atleast_1d(samples)
    if values.dtype == bool:
        values = values.astype(float)
    return inputs.numbers("samples", values, infinite=True)


def mean_and_error(values: Array) -> tuple[Array, Array]:
    """The sample mean and its margin of error.

    Parameters
    ----------
    values : ndarray
        One row for each sample path.

    Returns
    -------
    mean, error : ndarray
        The mean of each column, and two standard errors of that mean.
    """
    return values.mean(axis=0), 2 * values.std(axis=0, ddof=1) / np.sqrt(len(values))
