"""Read the dates in a log of visits, from a list, pasted text or a file."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import timedelta
from os import PathLike
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from restock.dates._column import find_dates, list_entries
from restock.dates._forms import in_words, order_breaks, parse_dates
from restock.errors import Refusal

__all__ = ["read_dates"]

Source: TypeAlias = Iterable[object] | str | PathLike[str]
Dates: TypeAlias = NDArray[np.datetime64]
_SWAP_WARNING = (
    "WARNING: day and month seem to have been swapped wherever the day is 12 or less, "
    "as pandas and spreadsheets may do. Read the original file instead."
)


def read_dates(
    source: Source | None = None,
    column: str | None = None,
    day_first: bool | None = None,
    *,
    dates: Source | None = None,
) -> Dates:
    """Read the dates in a log of visits, and print what was read, left out or changed.

    Each row that is not empty becomes a visit, is reported as left out, or causes a `Refusal`.
    Titles, totals and footers are recognised by their words and layout, so check the report.
    The dates must share one format, such as ``2026-01-25``, ``25.01.2026``, ``1/25/26`` or
    ``25 Jan 2026`` (in English or German). A time such as ``21:30`` or ``9:30 PM`` may follow.

    Parameters
    ----------
    source
        A list, a pandas Series or DataFrame, text pasted from a spreadsheet, or the path of a
        CSV, text or xlsx file of up to 10 MB uncompressed. An xlsx file needs openpyxl.
    column
        The heading or letter of the column to read, if several columns hold dates.
    day_first
        True if 01/02/2026 is 1 February, False if it is 2 January. Needed only if that is unclear.
    dates
        Another name for `source`.

    Returns
    -------
    numpy.ndarray
        The distinct dates, sorted, as ``datetime64[m]``. Times with a time zone become UTC.

    Examples
    --------
    >>> visits = read_dates(["25.01.2026", "03.01.2026 14:40"])
    Read 2 dates, from 3 January 2026 14:40 to 25 January 2026.
    >>> print(*visits)
    2026-01-03T14:40 2026-01-25T00:00
    """
    visits, notes = _read(dates if source is None else source, column, day_first)
    print(*notes, sep="\n")
    return visits


def _read(
    source: Source | None, column: str | None, day_first: bool | None
) -> tuple[Dates, list[str]]:
    """Return the dates and the lines that `read_dates` prints, without printing them."""
    if day_first not in (None, True, False):
        raise TypeError(f"day_first must be True, False or None, got {day_first!r}")
    entries, heading, table_notes = find_dates(source, column)
    local = parse_dates(entries, day_first, heading)
    stamps = [stamp.replace(tzinfo=None) - (stamp.utcoffset() or timedelta()) for stamp in local]
    distinct = np.unique(np.array(stamps, "datetime64[m]"))
    if len(distinct) < 2:
        raise Refusal(f"the log must hold at least 2 different dates, got {len(distinct)}")

    first, last = in_words(min(stamps)), in_words(max(stamps))
    where = f" in column {heading!r}" if heading else ""
    notes = [f"Read {len(distinct):,} dates{where}, from {first} to {last}.", *table_notes]
    if any(stamp.utcoffset() for stamp in local):
        notes.append("Times with a time zone, such as -05:00, were converted to UTC.")
    if any(stamp.second for stamp in stamps):
        notes.append("The times are kept to the minute: their seconds are left out.")
    if repeats := len(stamps) - len(distinct):
        notes.append(f"Repeated dates count as one visit: {repeats} left out.")
    if breaks := order_breaks(stamps):
        examples = list_entries(entries[i] for i in breaks[:5]) + " and others" * (len(breaks) > 5)
        notes.append(f"Out of order, and now sorted: {examples}.")
        swapped = [t.replace(month=t.day, day=t.month) if t.day <= 12 else t for t in stamps]
        advice = "If the log was kept in order, look for a mistyped date."
        notes.append(_SWAP_WARNING if 2 * len(order_breaks(swapped)) < len(breaks) else advice)
    return distinct, notes
