"""Read the dates of a reader's own log of visits, from a list, a paste or a file."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable
from datetime import datetime
from os import PathLike
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from restock.dates._column import column_of_dates, listed
from restock.dates._forms import Entry, in_words, parse_all
from restock.errors import Refusal

__all__ = ["read_dates"]

Source: TypeAlias = Iterable[object] | str | PathLike[str]
Dates: TypeAlias = NDArray[np.datetime64]


def read_dates(
    source: Source | None = None,
    column: str | None = None,
    day_first: bool | None = None,
    *,
    dates: Source | None = None,
) -> Dates:
    """The dates of a log, as an array of ``datetime64``: in order, each once, to the minute.

    It prints what it read, and what it left out or changed. It never guesses. One column has one
    form, such as ``2026-01-25``, ``25.01.2026``, ``1/25/2026`` or ``25 Jan 2026``, and a date may
    have a time, such as ``21:30`` or ``9:30 PM``. Those with a time zone become UTC.

    >>> visits = read_dates(["25.01.2026", "03.01.2026 14:40"])
    Read 2 dates, from 3 January 2026 14:40 to 25 January 2026.
    >>> print(*visits)
    2026-01-03T14:40 2026-01-25T00:00

    Parameters
    ----------
    source
        A list or a pandas column; text pasted from a spreadsheet, a row to a line; or the path
        of a CSV, text or xlsx file of up to 10 MB, unpacked. A workbook needs openpyxl.
        A table may have a title, headings, empty rows, and a total at its end.
    column
        Its heading or its letter, if several columns hold dates.
    day_first
        Whether 01/02/2026 is 1 February. It is needed only if no day is above 12.
    dates
        Another name for `source`.
    """
    if day_first not in (None, True, False):
        raise TypeError(f"day_first must be True, False or None, got {day_first!r}")
    found = column_of_dates(dates if source is None else source, column)
    stamps = parse_all(found.entries, day_first)
    distinct = np.unique(np.array(stamps, "datetime64[m]"))
    if len(distinct) < 2:
        raise Refusal(f"source must hold at least 2 different dates, got {len(distinct)}")

    first, last = in_words(min(stamps)), in_words(max(stamps))
    where = f" in column {found.name!r}" if found.name else ""
    print(f"Read {len(distinct):,} dates{where}, from {first} to {last}.")
    if found.left_out:
        print(f"Left out: {listed(found.left_out)}.")
    if any(stamp.second for stamp in stamps):
        print("The times are kept to the minute: their seconds are left out.")
    if repeats := len(stamps) - len(distinct):
        print(f"Repeated dates count as one visit: {repeats} left out.")
    _report_order(found.entries, stamps)
    return distinct


def _report_order(entries: list[Entry], stamps: list[datetime]) -> None:
    strays = _out_of_order(stamps)
    if not strays:
        return
    print(f"Out of order, and now sorted: {listed([str(entries[index]) for index in strays])}.")
    swapped = [t.replace(month=t.day, day=t.month) if t.day <= 12 else t for t in stamps]
    if 2 * len(_out_of_order(swapped)) < len(strays):
        print(
            "WARNING: day and month seem to have been swapped wherever the day is 12 or less, "
            "as pandas and spreadsheets may do. Read the original file instead."
        )
    else:
        print("If the log was kept in order, look for a mistyped date.")


def _out_of_order(stamps: list[datetime]) -> list[int]:
    """The fewest places without which the rest run in order, oldest first or newest first."""
    places = list(range(len(stamps)))
    runs = (_longest_rising(stamps, order) for order in (places, places[::-1]))
    return sorted(set(places) - max(runs, key=len))


def _longest_rising(stamps: list[datetime], places: list[int]) -> set[int]:
    """The longest non-decreasing subsequence, by patience sorting."""
    ends: list[int] = []  # of the best subsequence of each length
    before: dict[int, int | None] = {}
    for place in places:
        length = bisect_right(ends, stamps[place], key=stamps.__getitem__)
        before[place] = ends[length - 1] if length else None
        ends[length : length + 1] = [place]
    run = [ends[-1]]
    while (earlier := before[run[-1]]) is not None:
        run.append(earlier)
    return set(run)
