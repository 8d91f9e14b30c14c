"""Shared code of the homework sets: a student's parameters, the visible checks and the tests.

This module contains no answers. Notebooks that students already have call it, so its public
names and its random draws must not change.
"""

import math
import random
import sys
import time
import unicodedata
from collections.abc import Callable, Sequence
from copy import copy, deepcopy
from types import FrameType, FunctionType
from typing import Any

import numpy as np

from restock.model import Model

Mistakes = dict[float, str]  # maps a likely wrong value to the advice that the student gets

# The marking tools search saved outputs for this text and for "The inventory of ...:".
BLANK_ID = "THESE ARE NOT YOUR NUMBERS: fill in your id."
_MAX_CALLS = 50  # calls from one test cell to a student's function
_SECONDS_FOR_ALL_CALLS = 20  # leaves a margin below the limit of 30 s for a cell
_MAX_ITEMS_SHOWN = 15


def plain_id(student_id: object) -> str:
    """Normalise an id: ignore case, full-width characters, and dots or spaces at either end."""
    return unicodedata.normalize("NFKC", str(student_id)).strip(". ").casefold()


def dice(course: str, name: str, student_id: object) -> Callable[[float, float], float]:
    """Return `draw(low, high)`, which gives four-digit uniform random numbers seeded by the id."""
    generator = random.Random(f"{course}/{name}/{plain_id(student_id)}")
    return lambda low, high: float(f"{low + (high - low) * generator.random():.4g}")


def announce(student_id: object, names: str) -> dict[str, Any]:
    """Print the variables with these names, and return their values."""
    variables = _notebook_variables()
    given = {name: copy(variables[name]) for name in names.split()}
    owner = plain_id(student_id)
    print(f"The inventory of {owner}:" if owner else BLANK_ID)
    for name, value in given.items():
        print(f"{name} = {value}")
    return given


def check_number(name: str, low: Any = 0, high: Any = math.inf) -> None:
    """Check that the variable with this name is a single number between `low` and `high`."""
    variables = _notebook_variables()
    value = _one_number(name, _answer(name, variables))
    low, high = _one_number("low", low), _one_number("high", high)  # they may be other answers
    assert low < value < high, f"{name} is {value:g}, but must lie between {low:g} and {high:g}."
    rounded = f"{value:.5g}" == f"{value:.12g}"
    print(f"{name} looks rounded. Give six digits." if rounded else f"{name} has the right form.")
    for given, first in variables["GIVEN"].items():
        if not np.array_equal(variables.get(given), first):  # type: ignore[arg-type]
            print(f"You have changed {given}, but the marking uses its original value.")


def check_example(
    function: Callable[..., Any],
    arguments: Sequence[Any],
    expected: float,
    hint: str,
    calls: int = _MAX_CALLS,
) -> None:
    """Test a function on one example, with the same tolerance as the marking."""
    call = _format_call(function, arguments)
    value = _one_number(call, timed(function, *arguments, calls=calls))
    assert _close(value, expected), f"{call} is {value:.7g}, but should be {expected}. {hint}"
    print(f"{call} is right.")


def timed(function: Callable[..., Any], *arguments: Any, calls: int = _MAX_CALLS) -> Any:
    """Call a function, and warn if `calls` such calls would be too slow for the marking."""
    start = time.perf_counter()
    result = without_library(function, *arguments)
    seconds = time.perf_counter() - start
    if seconds * calls > _SECONDS_FOR_ALL_CALLS:
        print(
            f"TOO SLOW: one call took {seconds:.1f} s. The marking makes up to {calls} such calls, "
            "and gives no marks if they take more than 30 s in total."
        )
    return result


def without_library(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a function on a copy of the arguments, and fail if it calls restock."""
    library_calls = []

    def watch(frame: FrameType, event: str, detail: Any) -> None:
        if frame.f_globals.get("__name__", "").partition(".")[0] == "restock":
            library_calls.append(frame.f_code.co_name)

    copies = deepcopy(arguments)
    call = _format_call(function, arguments)
    tracer = sys.gettrace()
    sys.settrace(watch)
    try:
        result = function(*copies)
    except Exception as error:
        raise AssertionError(f"{call} raised {error!r}.") from error
    finally:
        sys.settrace(tracer)
    assert not library_calls, "Your function calls restock, which this problem does not allow."
    assert result is not None, f"{call} returns nothing. Is a return statement missing?"
    return result


def marker() -> Callable[[Callable[..., None]], None]:
    """Return a decorator that runs a test. The test's parameters name the student's variables.

    Every other name in the test keeps its present value, even if the student changes it later.
    """
    variables = _notebook_variables()
    original = variables | {name: copy(value) for name, value in variables["GIVEN"].items()}

    def mark(test: Callable[..., None]) -> None:
        code = test.__code__
        answers = [_answer(name, variables) for name in code.co_varnames[: code.co_argcount]]
        FunctionType(code, original)(*answers)

    return mark


def agree(name: str, answer: object, right: float, mistakes: Mistakes | None = None) -> None:
    """Fail unless the answer is right to six digits, without revealing the right value."""
    value = _one_number(name, answer)
    if _close(value, right):
        return
    why = "It is too high." if value > right else "It is too low."
    for wrong, reason in (mistakes or {}).items():
        if math.isclose(value, wrong, rel_tol=1e-5):
            why = reason
    if math.isclose(value, right, rel_tol=1e-3):
        why = "It is close, but not right to six digits."
    raise AssertionError(f"{name} is {value:.7g}, which is wrong. {why}")


def try_function(
    function: Callable[..., Any],
    arguments: Sequence[Any],
    right: float,
    mistakes: Mistakes | None = None,
) -> None:
    """Call a function without the library, and test its result with `agree`."""
    value = without_library(function, *arguments)
    agree(_format_call(function, arguments), value, right, mistakes)


def inventories(seed: str) -> list[Model]:
    """Five varied inventories for testing functions, with parameters short enough to print."""
    draw = dice(seed, "inventories", "")
    found = []
    for relative_capacity, fraction in (1.5, 0.6), (3, 0.2), (5, 0.4), (8, 0.25), (2.5, 0.85):
        μ, λ = draw(0.5, 8), draw(0.2, 3)
        size = relative_capacity * μ / λ
        β = draw(0.9 * size, 1.1 * size)
        found.append(
            Model(capacity=β, threshold=round(fraction * β, 4), demand_rate=μ, visit_rate=λ)
        )
    return found


def _notebook_variables() -> dict[str, Any]:
    """The global variables of the notebook that called this module."""
    return sys._getframe(2).f_globals


def _answer(name: str, variables: dict[str, Any]) -> Any:
    assert name in variables, f"{name} has no value yet. Did its cell run without an error?"
    return variables[name]


def _one_number(name: str, answer: object) -> float:
    """Convert an answer to a float. The checks and the marking share this, so they always agree."""
    try:
        item = np.asarray(answer).item()
        value = complex(item + 0)  # adding 0 refuses text, which complex() would read
    except (TypeError, ValueError, OverflowError):
        raise AssertionError(f"{name} must be one number, but is {answer!r:.60}.") from None
    assert not math.isnan(value.real), f"{name} is nan, which is not a number."
    assert abs(value.imag) <= 1e-9 * abs(value.real), f"{name} is {value:.7g}, but must be real."
    return value.real


def _close(value: float, right: float) -> bool:
    return math.isclose(value, right, rel_tol=1e-5, abs_tol=1e-9 if right else 1e-6)


def _format_call(function: Callable[..., Any], arguments: Sequence[Any]) -> str:
    """The call as text that a student can copy and run."""
    name = getattr(function, "__name__", "your function")
    return f"{name}({', '.join(map(_literal, arguments))})"


def _literal(value: Any) -> str:
    if isinstance(value, np.random.Generator):
        return "rng"
    value = np.asarray(value).tolist() if isinstance(value, np.generic | np.ndarray) else value
    if not isinstance(value, list):
        return repr(value)
    if len(value) > _MAX_ITEMS_SHOWN:
        return f"[{', '.join(map(_literal, value[:3]))}, and {len(value) - 3} more]"
    return f"[{', '.join(map(_literal, value))}]"
