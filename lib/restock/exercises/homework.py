"""What the graded sets share: a student's numbers, the checks, and the tools of the tests.

It holds no answer to any problem. Sets that are out with students call it, so its names and
its draws must stay as they are.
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

Mistakes = dict[float, str]  # a likely wrong value, and what the feedback says about it

BLANK_ID = "THESE ARE NOT YOUR NUMBERS: fill in your id."
_MOST_CALLS = 50  # that a test cell makes to a function
_SECONDS_FOR_ALL_CALLS = 20  # of the 30 that a cell has
_LONGEST_LIST_SHOWN = 15


def plain_id(student_id: object) -> str:
    """The id without what differs from one typist to another: case, width, stray dots."""
    return unicodedata.normalize("NFKC", str(student_id)).strip(". ").casefold()


def dice(course: str, name: str, student_id: object) -> Callable[[float, float], float]:
    """A function that draws this student's numbers, from low to high, with four digits."""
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
    """Is the variable with this name one number, in the range that makes sense for it?"""
    variables = _notebook_variables()
    value = _one_number(name, _answer(name, variables))
    low, high = _one_number("low", low), _one_number("high", high)  # they may be other answers
    assert low < value < high, f"{name} is {value:g}, but must lie between {low:g} and {high:g}."
    rounded = f"{value:.5g}" == f"{value:.12g}"
    print(f"{name} looks rounded: give six digits." if rounded else f"{name} has the right form.")
    for given, first in variables["GIVEN"].items():
        if not np.array_equal(variables.get(given), first):  # type: ignore[arg-type]
            print(f"But you have changed {given}, and the marks go by its first value.")


def check_example(
    function: Callable[..., Any],
    arguments: Sequence[Any],
    expected: float,
    hint: str,
    calls: int = _MOST_CALLS,
) -> None:
    """Try a function on one case, as strictly as the marking will."""
    call = _written_out(function, arguments)
    value = _one_number(call, timed(function, *arguments, calls=calls))
    assert _close(value, expected), f"{call} is {value:.7g}, and should be {expected}. {hint}"
    print(f"{call} is right.")


def timed(function: Callable[..., Any], *arguments: Any, calls: int = _MOST_CALLS) -> Any:
    """Call a function, and warn if the marking would not have time for so many calls."""
    start = time.perf_counter()
    result = without_library(function, *arguments)
    seconds = time.perf_counter() - start
    if seconds * calls > _SECONDS_FOR_ALL_CALLS:
        print(
            f"TOO SLOW: one call took {seconds:.1f} s. The marking makes up to {calls} like it, "
            "and gives no marks if they take over 30 s in all."
        )
    return result


def without_library(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a function on a copy of the arguments, and fail if it calls restock."""
    library_calls = []

    def watch(frame: FrameType, event: str, detail: Any) -> None:
        if frame.f_globals.get("__name__", "").partition(".")[0] == "restock":
            library_calls.append(frame.f_code.co_name)

    copies = deepcopy(arguments)
    call = _written_out(function, arguments)
    tracer = sys.gettrace()
    sys.settrace(watch)
    try:
        result = function(*copies)
    except Exception as error:
        raise AssertionError(f"{call} raised {error!r}.") from error
    finally:
        sys.settrace(tracer)
    assert not library_calls, "Your function calls restock, but this one is for you to write."
    assert result is not None, f"{call} returns nothing. Is a return missing?"
    return result


def marker() -> Callable[[Callable[..., None]], None]:
    """A decorator that runs a test on the student's variables that its parameters name.

    Every other name has the value that it has now, whatever the student does to it later.
    """
    variables = _notebook_variables()
    as_set_up = variables | {name: copy(value) for name, value in variables["GIVEN"].items()}

    def mark(test: Callable[..., None]) -> None:
        code = test.__code__
        answers = [_answer(name, variables) for name in code.co_varnames[: code.co_argcount]]
        FunctionType(code, as_set_up)(*answers)

    return mark


def agree(name: str, answer: object, right: float, mistakes: Mistakes | None = None) -> None:
    """Fail unless the answer is right to six digits, with a message that does not give it."""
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
    """Like `agree`, for what a function returns."""
    value = without_library(function, *arguments)
    agree(_written_out(function, arguments), value, right, mistakes)


def inventories(seed: str) -> list[Model]:
    """Five unlike inventories to try functions on, in numbers short enough to quote."""
    draw = dice(seed, "inventories", "")
    found = []
    for visits_a_tankful, share in (1.5, 0.6), (3, 0.2), (5, 0.4), (8, 0.25), (2.5, 0.85):
        μ, λ = draw(0.5, 8), draw(0.2, 3)
        size = visits_a_tankful * μ / λ
        β = draw(0.9 * size, 1.1 * size)
        found.append(Model(capacity=β, threshold=round(share * β, 4), demand_rate=μ, visit_rate=λ))
    return found


def _notebook_variables() -> dict[str, Any]:
    """Those of the cell that called this module."""
    return sys._getframe(2).f_globals


def _answer(name: str, variables: dict[str, Any]) -> Any:
    assert name in variables, f"{name} has no value yet. Did its cell run without an error?"
    return variables[name]


def _one_number(name: str, answer: object) -> float:
    """The checks and the marking both read an answer here, so that they accept the same forms."""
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


def _written_out(function: Callable[..., Any], arguments: Sequence[Any]) -> str:
    """The call, as a student could type it again."""
    name = getattr(function, "__name__", "your function")
    return f"{name}({', '.join(map(_literal, arguments))})"


def _literal(value: Any) -> str:
    if isinstance(value, np.random.Generator):
        return "rng"
    value = np.asarray(value).tolist() if isinstance(value, np.generic | np.ndarray) else value
    if not isinstance(value, list):
        return repr(value)
    if len(value) > _LONGEST_LIST_SHOWN:
        return f"[{', '.join(map(_literal, value[:3]))}, and {len(value) - 3} more]"
    return f"[{', '.join(map(_literal, value))}]"
