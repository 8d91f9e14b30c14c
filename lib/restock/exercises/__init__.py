"""Checks for the book's coding exercises."""

import sys
from typing import Any

import numpy as np

from restock.exercises._keys import KEYS, Key

__all__ = ["check"]


def check(exercise: str, answer: Any) -> None:
    """Say whether `answer` solves the exercise with this number, such as ``"2.2"``.

    A wrong answer raises ``AssertionError`` with advice, but not the right value. An answer left
    as ``...`` gets a reminder on stderr, so the notebook runs on and nbgrader gives no marks.

    Examples
    --------
    >>> check("1.1", [9, 0, 6.5])
    Exercise 1.1: right.
    """
    if not isinstance(exercise, str) or exercise not in KEYS:
        raise ValueError(f"exercise must be one of {', '.join(KEYS)}, got {exercise!r}")
    key = KEYS[exercise]
    if key.inputs and callable(answer):
        answer = [answer(value) for value in key.inputs]
    elif key.inputs and answer is not ...:
        raise AssertionError(f"Exercise {exercise}: pass the function itself, not its value.")
    parts = answer if isinstance(answer, list | tuple) else [answer]
    if any(part is ... for part in parts):
        print(f"Exercise {exercise}: not answered yet.", file=sys.stderr)
    elif fault := _fault(key, answer):
        raise AssertionError(f"Exercise {exercise}: {fault}")
    else:
        print(f"Exercise {exercise}: right.")


def _fault(key: Key, answer: Any) -> str | None:
    right = np.ravel(key.right())
    wanted = "one number" + (" for each input" if key.inputs else "")
    wanted = wanted if key.inputs or right.size == 1 else f"{right.size} numbers"
    try:
        given = np.ravel(np.asarray(answer, dtype=float))
    except (TypeError, ValueError):
        return f"expected {wanted}, got a {type(answer).__name__} that holds something else."
    if given.size != right.size:
        return f"expected {wanted}, got {given.size} values."
    if not np.isfinite(given).all():
        return f"expected finite numbers, got None, nan or inf. {key.advice}"

    close = np.isclose(given, right, rtol=0 if key.noise else 5e-3, atol=key.noise or 1e-9)
    if close.all():
        return None
    for message, mistake in key.mistakes.items():
        if np.allclose(given, np.ravel(mistake()), rtol=5e-3, atol=key.noise or 1e-9):
            return message
    first = int(np.argmin(close))
    which = "your answer" if right.size == 1 else f"number {first + 1}"
    which = f"your value at {key.inputs[first]}" if key.inputs else which
    side = "high" if given[first] > right[first] else "low"
    slack = "by more than simulation error" if key.noise else "(three digits are enough)"
    return f"{which} is too {side} {slack}. {key.advice}"
