"""Read the dates of a reader's own log of visits."""

from __future__ import annotations

import re
import reprlib
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime, timedelta

import numpy as np
from numpy.typing import NDArray

_YEAR_FIRST = re.compile(r"\d{4}-\d\d-\d\d([ T].+)?")


def read_dates(dates: Iterable[object]) -> NDArray[np.datetime64]:
    """Dates, with or without times of day, in order and each once. It says what it has changed.

    They may be text with the year first, or dates of Python, NumPy or pandas. A missing one is
    refused. Those with a time zone become UTC. Times are kept to the minute, since a finer log
    takes many times as long to optimise.

    >>> print(*read_dates(["2026-01-03", "2026-01-05 14:40"]))
    2026-01-03T00:00 2026-01-05T14:40
    """
    if isinstance(dates, str) or not isinstance(dates, Iterable):
        raise TypeError(f"dates must be a list with one date an entry, got {reprlib.repr(dates)}")
    stamps = [_read_date(date, index) for index, date in enumerate(dates)]
    if any(stamp.second for stamp in stamps):
        print("The times are kept to the minute: their seconds are left out.")
    given = np.array(stamps, "datetime64[m]")
    distinct = np.unique(given)
    if len(distinct) < 2:
        raise ValueError(f"dates must hold at least 2 different dates, got {len(distinct)}")
    if (given[1:] < given[:-1]).any():
        print("The dates were out of order, and are now sorted. Is one mistyped?")
    if repeats := len(given) - len(distinct):
        print(f"Repeated dates count as one visit: {repeats} left out.")
    return distinct


def _read_date(date: object, index: int) -> datetime:
    """NumPy alone would take "" for a date, and 20260103 for a year."""
    text = str(date).strip()
    if _YEAR_FIRST.fullmatch(text):
        with suppress(ValueError):
            stamp = datetime.fromisoformat(text)
            return stamp.replace(tzinfo=None) - (stamp.utcoffset() or timedelta())
    raise ValueError(
        f'dates must each be like "2026-01-31" or "2026-01-31 14:30", got {text!r} at index '
        f"{index}. If a date is missing, put in your best guess: without it, two gaps become one."
    )
