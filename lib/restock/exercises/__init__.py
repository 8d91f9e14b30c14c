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
    """Say whether `answer` solves the exercise with this number, such as ``"2.2"``.

    A wrong answer raises ``AssertionError`` with advice, but not the right value. An answer left
    as ``...`` gets a reminder on stderr, so the notebook runs on and nbgrader gives no marks.
    The text of ``estimate`` stands for its mean.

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
        answer = _values(answer, key.inputs)
    elif key.inputs and answer is not ...:
        raise AssertionError(f"Exercise {exercise}: pass the function itself, not its value.")
    parts = answer if isinstance(answer, list | tuple) else [answer]
    if any(part is ... for part in parts):
        print(f"Exercise {exercise}: not answered yet.", file=sys.stderr)
    elif fault := _fault(key, [number for part in parts for number in _means(part)]):
        raise AssertionError(f"Exercise {exercise}: {fault}")
    else:
        print(f"Exercise {exercise}: right.")


def _values(function: Callable[[float], object], inputs: tuple[float, ...]) -> list[object]:
    """Warnings go to stdout, since nbgrader gives no marks to a cell with anything on stderr."""
    with warnings.catch_warnings(record=True) as caught, redirect_stderr(sys.stdout):
        warnings.simplefilter("always")
        values = [function(value) for value in inputs]
    for message in dict.fromkeys(str(warning.message) for warning in caught):
        print(f"Your function gave a warning, which costs nothing: {message}")
    return values


def _means(part: object) -> list[object]:
    if isinstance(part, str) and "±" in part:
        return [one.partition("±")[0] for one in part.split(",")]
    return [part]


def _fault(key: Key, answer: list[object]) -> str | None:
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
        sample = " If they are a sample, pass its mean." * (given.size > 10)
        return f"expected {wanted}, got {given.size} values.{sample}"
    if not np.isfinite(given).all():
        return f"expected finite numbers, got None, nan or inf. {key.advice}"

    def near(values: Array, target: Array) -> NDArray[np.bool_]:
        last = slice(-target.size, None)
        larger = np.maximum(abs(target) / (abs(right[last]) + 1e-9), 1)  # and so noisier
        allowed = np.where(noise[last], noise[last] * larger, 5e-3 * abs(target) + 1e-9)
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
    which = "your answer" if right.size == 1 else f"number {first + 1}"
    which = f"your value at {key.inputs[first]}" if key.inputs else which
    side = "high" if given[first] > right[first] else "low"
    slack = "by more than simulation error" if noise[first] else "(three digits are enough)"
    return f"{which} is too {side} {slack}. {key.advice}"
