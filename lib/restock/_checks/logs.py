"""Check a log of gaps or of visit times. An error gives the cause, and a fix in `code`."""

from datetime import date, timedelta

import numpy as np

from restock._checks import inputs
from restock._numerics.arrays import Array
from restock.errors import Refusal

ANY_GAPS = "one positive number, a sequence of gaps or a scipy.stats distribution on [0, inf)"
FIT_FROM_ZERO = (
    "Give the log itself, or fit a distribution that starts at 0. Leave out gaps of 0, which only "
    "repeat a visit: `gaps = stats.gamma(*stats.gamma.fit([g for g in log if g > 0], floc=0))`"
)
_DAY = "np.timedelta64(1, 'D')"
_READ_DATES = "`dates = rs.read_dates(dates)`"
_DAYS_FROM_DATES = {
    "gaps": f"For days, use {_READ_DATES}, then `gaps = np.diff(dates) / {_DAY}`",
    "log": f"For days, use {_READ_DATES}, then `log = np.diff(dates) / {_DAY}`",
    "times": f"For days, use {_READ_DATES}, then `times = (dates - dates[0]) / {_DAY}`",
}


def gaps(given: object, name: str = "gaps", allowed: str = ANY_GAPS) -> Array:
    """The gaps as a flat array. One number, which is a timetable, becomes a log with one entry."""
    log = _numbers(name, given, allowed)
    if log.ndim == 0:
        return inputs.positive(name, log).reshape(1)
    _require_flat(name, log)

    known = ~np.isnan(log)
    if known[1:].all() and log.size > 1:
        fix = f"diff() makes the first entry NaN, so use `{name} = {name}[1:]`"
    else:
        fix = f"a date is missing. {_DAYS_FROM_DATES[name]}"
    inputs.require(name, log, known, f"free of NaN ({fix})")
    fix = f"leave out an unfinished gap: `{name} = [g for g in {name} if g < np.inf]`"
    inputs.require(name, log, log < np.inf, f"finite ({fix})")
    fix = f"sort the dates first. {_DAYS_FROM_DATES[name]}"
    inputs.require(name, log, log >= 0, f"at least 0 ({fix})")
    if not log.any():
        raise Refusal(
            f"{name} must include a gap above 0, got all zeros, so no time would pass. Record more "
            "visits, or use a smaller unit of time. Before you resample a log, leave out its "
            "zeros, which only repeat a visit: `log = [g for g in log if g > 0]`"
        )
    return log


def times(given: object) -> Array:
    log = _numbers("times", given, "a sequence of numbers in order")
    _require_flat("times", log)

    fix = "fill in the missing time, or leave it out: `times = [t for t in times if t < np.inf]`"
    inputs.require("times", log, log < np.inf, f"finite, and not NaN ({fix})")
    fix = "measure from the earliest time: `times = np.subtract(times, min(times))`"
    inputs.require("times", log, log >= 0, f"at least 0 ({fix})")
    fix = "sort them with `times = np.sort(times)`, or for gaps use `times = np.cumsum(times)`"
    inputs.require("times", log, np.diff(log, prepend=0) >= 0, f"in order ({fix})")
    if not log.any():
        raise Refusal("times must include a time above 0, got all zeros, so no time would pass")
    return log


def as_decimals(values: np.ndarray) -> Array:
    """Convert to float64 so that a float32 keeps its decimal value: 0.1 stays 0.1."""
    return (values.astype(str) if values.dtype == np.float32 else values).astype(float)


def _numbers(name: str, given: object, allowed: str) -> Array:
    inputs.require_unmasked(name, given)
    try:
        log = np.asarray(given)
    except ValueError:  # rows of unequal length, which `inputs.floats` refuses below
        log = np.asarray(None)
    if log.dtype == np.float32:
        return as_decimals(log)
    if log.dtype.kind not in "iuf":
        _refuse_dates_and_text(name, log)
    return inputs.floats(name, given, allowed)


def _refuse_dates_and_text(name: str, log: np.ndarray) -> None:
    def entries(*kinds: type) -> list[object]:
        return [entry for entry in log.flat if isinstance(entry, kinds)]

    in_days = _DAYS_FROM_DATES[name]
    if durations := entries(timedelta, np.timedelta64):
        # NumPy 1 cannot divide Python's timedelta by its own.
        days = f"t / {_DAY}" if entries(np.timedelta64) else "t.total_seconds() / (24 * 3600)"
        raise TypeError(
            f"{name} must be numbers, got timedeltas such as {durations[-1]}. Divide by the unit "
            f"of time. For days, use `{name} = [{days} for t in np.ravel({name})]`"
        )
    if dates := entries(date, np.datetime64):
        raise TypeError(f"{name} must be numbers, got dates such as {dates[-1]}. {in_days}")
    texts = entries(str)
    if log.ndim and texts and str(texts[-1]).lstrip()[:1].isdigit():  # numbers or dates
        raise TypeError(
            f"{name} must be numbers, got text such as '{texts[-1]}'. Convert it with "
            f"`{name} = np.array({name}, float)`, unless the entries are dates. {in_days}"
        )


def _require_flat(name: str, log: Array) -> None:
    if log.ndim != 1 or not log.size:
        allowed = "a flat sequence with at least one entry (from a table, pick one column)"
        raise Refusal(f"{name} must be {allowed}, got shape {log.shape}")
