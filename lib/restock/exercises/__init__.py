"""Checks for the book's coding exercises."""

import sys
import warnings
from collections.abc import Callable
from contextlib import redirect_stderr

import numpy as np
from numpy.typing import NDArray

from restock._checks.inputs import has_masked
from restock._numerics.arrays import Array
from restock.errors import Refusal
from restock.exercises._keys import KEYS, Key

__all__ = ["check"]


def check(exercise: str, answer: object) -> None:
    """Check the answer to a coding exercise, and print a message if it is correct.

    Parameters
    ----------
    exercise : str
        The number of the exercise, such as ``"2.2"``.
    answer : float, sequence of float, str or callable
        The number, numbers or function that the exercise asks for. A string from ``estimate``
        is read as its mean. If the answer is still ``...``, a reminder is printed to stderr:
        the notebook continues to run, and nbgrader gives no marks.

    Returns
    -------
    None

    Raises
    ------
    AssertionError
        If the answer is wrong. The message gives advice, but not the correct value.

    Examples
    --------
    >>> check("1.1", [9, 0, 6.5])
    Exercise 1.1: right.
    """
    if not isinstance(exercise, str) or exercise not in KEYS:
        raise Refusal(
            f"exercise must be one of {', '.join(KEYS)}, got {exercise!r}. "
            "A new exercise needs a Key in lib/restock/exercises/_keys.py."
        )
    key = KEYS[exercise]
    if key.inputs and callable(answer):
        answer = _evaluate(answer, key.inputs)
    elif key.inputs and answer is not ...:
        raise AssertionError(f"Exercise {exercise}: pass the function itself, not its value.")
    parts = answer if isinstance(answer, list | tuple) else [answer]
    if any(part is ... for part in parts):
        print(f"Exercise {exercise}: not answered yet.", file=sys.stderr)
    elif message := _find_mistake(
        key, [number for part in parts for number in _estimate_means(part)]
    ):
        raise AssertionError(f"Exercise {exercise}: {message}")
    else:
        print(f"Exercise {exercise}: right.")


def _evaluate(function: Callable[[float], object], inputs: tuple[float, ...]) -> list[object]:
    """Call the function. Warnings go to stdout, as nbgrader gives no marks if stderr is used."""
    with warnings.catch_warnings(record=True) as caught, redirect_stderr(sys.stdout):
        warnings.simplefilter("always")
        values = [function(value) for value in inputs]
    for message in dict.fromkeys(str(warning.message) for warning in caught):
        print(f"Your function gave a warning, which does not affect your marks: {message}")
    return values


def _estimate_means(part: object) -> list[object]:
    """The means in a string from `estimate`. Any other value is kept as it is."""
    if isinstance(part, str) and "±" in part:
        return [one.partition("±")[0] for one in part.split(",")]
    return [part]


def _find_mistake(key: Key, answer: list[object]) -> str | None:
    """A message that says what is wrong with the answer, or None if it is correct."""
    right = np.array(key.right(), ndmin=1)
    noise = np.broadcast_to(key.noise, right.shape)
    wanted = "one number" + (" for each input" if key.inputs else "")
    wanted = wanted if key.inputs or right.size == 1 else f"{right.size} numbers"
    if has_masked(answer):
        return f"expected {wanted}, got masked entries. To leave them out, use .compressed()."
    try:
        given = np.array(
            [number for part in answer for number in np.ravel(np.asarray(part, float))]
        )
    except (TypeError, ValueError):
        return f"expected {wanted}, got something that is not a number."
    if key.alone and given.size == 1:
        right, noise = right[-1:], np.array([key.alone[int(given[0] > right[-1])]])
    if given.size != right.size:
        sample = " If these values are a sample, pass its mean." * (given.size > 10)
        return f"expected {wanted}, got {given.size} values.{sample}"
    if not np.isfinite(given).all():
        return f"expected finite numbers, got None, nan or inf. {key.advice}"

    def near(values: Array, target: Array) -> NDArray[np.bool_]:
        last = slice(-target.size, None)
        # A mistake that gives a larger value also has a larger sampling error.
        scale = np.maximum(abs(target) / (abs(right[last]) + 1e-9), 1)
        allowed = np.where(noise[last], noise[last] * scale, 5e-3 * abs(target) + 1e-9)
        return abs(values[last] - target) <= allowed

    if (close := near(given, right)).all():
        return None
    for message, mistake in key.mistakes.items():
        if near(given, np.array(mistake(), ndmin=1)).all():
            return message
    if near(given[::-1], right).all():
        return "your numbers are in the wrong order."
    rounded = [[float(f"{value:.{digits}g}") for value in right] for digits in (1, 2)]
    coarse = (given == rounded).any(axis=0)
    if (close | coarse).all():
        return "you have rounded too much. Give at least three significant digits."
    first = int(np.argmin(close | coarse))
    which = "your answer" if right.size == 1 else f"number {first + 1} in your list"
    which = f"your value at {key.inputs[first]}" if key.inputs else which
    side = "high" if given[first] > right[first] else "low"
    margin = "sampling error" if noise[first] else "rounding to three digits"
    return f"{which} is too {side}, by more than {margin} can explain. {key.advice}"
