"""Check the arguments of `advise`, with messages for someone who does not write Python."""

import reprlib

import numpy as np

from restock._checks import inputs
from restock._numerics.arrays import Array
from restock.errors import Refusal

# No time between deliveries is shorter than the drain time d. This fraction of d leaves room for
# a capacity, a demand rate and a threshold that are known only roughly.
_MIN_MEAN_OF_DELIVERIES = 0.75
_MIN_VARIATION = 0.1  # the standard deviation of the times between deliveries, over their mean


def positive(name: str, value: object) -> float:
    return float(inputs.positive(name, _number(name, value)))


def non_negative(name: str, value: object) -> float:
    return float(inputs.non_negative(name, _number(name, value)))


def present_threshold(value: object, capacity: float) -> float:
    α = non_negative("present_threshold", value)
    inputs.require("present_threshold", α, α <= capacity, "at most capacity ({})", capacity)
    return α


def min_availability(value: object) -> float:
    """No target is the target 0."""
    if value is None:
        return 0.0
    example = "for 99%, write 0.99"
    target = _number("min_availability", value, example)
    allowed = f"at least 0 and below 1 ({example})"
    inputs.require("min_availability", target, 0 <= target < 1, allowed)
    return target


def require_text(**named: object) -> None:
    for name, value in named.items():
        if not isinstance(value, str):
            raise Refusal(f"{name} must be text in quotation marks, got {reprlib.repr(value)}")


def _number(name: str, value: object, example: str = "for example, 1500 or 0.5") -> float:
    problem = f"{name} must be a single number, got {reprlib.repr(value)}"
    if isinstance(value, tuple):
        raise Refusal(
            f"{problem}. Python reads a comma as the end of a number, so remove the comma: "
            "write 1500 and not 1,500. For a decimal, use a point: write 0.5 and not 0,5."
        )
    try:
        return inputs.single(name, inputs.floats(name, value))
    except (TypeError, Refusal):
        raise Refusal(f"{problem}. Write it without quotation marks or units: {example}.") from None


def lists_every_visit(answer: object, log: Array, d: float, notes: list[str]) -> bool:
    """The reader's answer. If there is none, and the log could be of deliveries, ask for it."""
    if isinstance(answer, bool | np.bool_):
        return bool(answer)
    if answer is not None:
        raise Refusal(
            "every_visit_listed must be True, False or None, without quotation marks, "
            f"got {reprlib.repr(answer)}"
        )
    if d > 0 and log.mean() >= _MIN_MEAN_OF_DELIVERIES * d:  # if d = 0, every visit delivers
        raise Refusal(
            "Do the dates list every visit of the supplier, or only the deliveries? They could be "
            f"deliveries: they are {log.mean():.1f} days apart on average, and the stock takes "
            f"{d:.1f} days to fall from capacity to present_threshold. Set every_visit_listed=True "
            "if they include any visits at which nothing was delivered. Set "
            "every_visit_listed=False if they are only the deliveries, as on invoices. "
            f"({' '.join(notes)})"
        )
    return True


def require_irregular_deliveries(log: Array) -> None:
    if len(log) < 2:
        raise Refusal("dates must list at least 3 deliveries when every_visit_listed=False, got 2")
    spread = log.std(ddof=1)
    if spread < _MIN_VARIATION * log.mean():
        raise Refusal(
            "The deliveries are too regular for a recommendation: the times between them have a "
            f"standard deviation of {spread:.1f} days, which is less than a tenth of their mean, "
            f"{log.mean():.1f} days. The supplier may visit very often or keep a timetable, and "
            "advice for the first case is unsafe in the second. If there is a timetable, list all "
            "its dates for the last year, with or without a delivery, and set "
            "every_visit_listed=True. If there is none, record every visit from now on."
        )
