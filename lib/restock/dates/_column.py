"""Find the column of dates in a table, and tell its visits from its title, headings and total."""

import re
import reprlib
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any, NoReturn

from restock.dates._forms import Entry, split, time_of_day
from restock.dates._tables import Rows, rows_of, sheets_of, tidy
from restock.errors import Refusal

_TOTAL = re.compile(r"\b(total|sum\b|summe|gesamt|insgesamt|average\b|mean\b)", re.IGNORECASE)
_MOST_LISTED = 5


@dataclass(frozen=True)
class Found:
    entries: list[Entry]
    name: str = ""
    left_out: list[str] = field(default_factory=list)


def column_of_dates(source: Any, column: str | None) -> Found:
    if isinstance(source, str) and len(source.splitlines()) != 1:
        sheets = {"": rows_of(source.removeprefix("\n"))}
    elif isinstance(source, str | PathLike):
        sheets = sheets_of(Path(source).expanduser())
    elif hasattr(source, "itertuples"):  # a whole table of pandas
        rows = source.columns, *source.itertuples(index=False)
        sheets = {"": [[tidy(cell) for cell in row] for row in rows]}
    elif isinstance(source, Iterable) and not isinstance(source, bytes):
        if column is not None:
            raise Refusal(f"column must be left out for a list of dates, got {column!r}")
        return Found([Entry(f"index {at}", tidy(date)) for at, date in enumerate(source)])
    else:
        allowed = "a list of dates, pasted text or the path of a file"
        raise TypeError(f"source must be {allowed}, got {reprlib.repr(source)}")
    columns = list(_columns(sheets))
    if not columns:
        _refuse_as_dateless(sheets)
    chosen = _choose(columns, column)
    found = chosen.visits()
    found.left_out.extend(f"the dates in {one.names[0]!r}" for one in columns if one is not chosen)
    return found


def listed(texts: list[str]) -> str:
    more = len(texts) - _MOST_LISTED
    return ", ".join(texts[:_MOST_LISTED]) + (f" and {more:,} more" if more > 0 else "")


class Column:
    """One that holds at least two dates. Its rows are numbered from 1, as in a spreadsheet."""

    def __init__(self, rows: Rows, index: int, sheet: str) -> None:
        self.rows = {number: row for number, row in enumerate(rows, start=1) if any(row)}
        self.cells = {number: "".join(row[index : index + 1]) for number, row in self.rows.items()}
        self.dated = [number for number, cell in self.cells.items() if _is_date(cell)]
        self.heading = self._heading_row()
        self.names = [name for name in (self.cells.get(self.heading), _letters(index)) if name]
        if sheet:
            self.names = [f"{sheet}!{name}" for name in self.names] + self.names

    def visits(self) -> Found:
        first = self._first_visit()
        last = self._last_visit()
        entries = [self._entry(number) for number in self.rows if first <= number <= last]
        others = [n for n in self.rows if n != self.heading and not first <= n <= last]
        left_out = [str(self._whole_row(number)) for number in others]
        left_out += [f"row {n} (empty)" for n in range(first, last) if n not in self.rows]
        if all(self._has_a_time_apart(number) for number in self.dated[1:]):
            left_out.append("the times in another column (a time counts only in its date's cell)")
        return Found(entries, self.names[0] if self.heading else "", left_out)

    def _heading_row(self) -> int:
        """The row with the most words near the top, or 0. A title above it may hold one date."""

        def words(number: int) -> int:
            return sum(map(_is_word, self.rows[number]))

        first, second = self.dated[:2]
        wordy = [n for n in self.rows if n < second and _is_word(self.cells[n])]
        above = max((n for n in wordy if n < first), key=lambda n: (words(n), n), default=0)
        if above and words(above) > 1:
            return above
        below = (n for n in wordy if n > first and words(n) > 1 and not self._has_numbers(n))
        return next(below, above)

    def _first_visit(self) -> int:
        if self.heading:
            return min(n for n in self.rows if n > self.heading)
        return min(n for n in self.rows if self._has_numbers(n) or n == self.dated[0])

    def _last_visit(self) -> int:
        """After the last date, a row is a total or a remark if it says so, or has words here."""
        rest = [n for n in self.rows if n > self.dated[-1] and not _is_word(self.cells[n])]
        unexplained = [n for n in rest if not _TOTAL.search(" ".join(self.rows[n]))]
        return max(unexplained, default=self.dated[-1])

    def _has_numbers(self, number: int) -> bool:
        return any(cell and not _is_word(cell) for cell in self.rows[number])

    def _has_a_time_apart(self, number: int) -> bool:
        return any(time_of_day(cell) is not None for cell in self.rows[number])

    def _entry(self, number: int) -> Entry:
        if not self.cells[number]:
            raise Refusal(
                f"dates must not be missing, but {self._whole_row(number)} has none. Put in your "
                "best guess: without it, two gaps become one. If the row is no visit, delete it."
            )
        return Entry(f"row {number}", self.cells[number])

    def _whole_row(self, number: int) -> Entry:
        return Entry(f"row {number}", " | ".join(filter(None, self.rows[number])))


def _choose(columns: list[Column], wanted: str | None) -> Column:
    name = tidy(wanted).casefold()
    chosen = [one for one in columns if not name or name in map(str.casefold, one.names)]
    if len(chosen) == 1:
        return chosen[0]
    choices = [one.names[0] for one in columns]
    if len(set(choices)) < len(choices):  # equal headings, so offer the letters that follow them
        choices = [one.names[1 if one.heading else 0] for one in columns]
    raise Refusal(
        f"column must name one column of dates, got {wanted!r}. "
        f"Choose from {', '.join(map(repr, choices))}, as in column={choices[0]!r}. "
        "If they all hold visits, move them into one column."
    )


def _columns(sheets: dict[str, Rows]) -> Iterator[Column]:
    for name, rows in sheets.items():
        counts = Counter(index for row in rows for index, cell in enumerate(row) if _is_date(cell))
        for index in sorted(index for index, count in counts.items() if count > 1):
            yield Column(rows, index, name if len(sheets) > 1 else "")


def _refuse_as_dateless(sheets: dict[str, Rows]) -> NoReturn:
    filled = [row for rows in sheets.values() for row in rows if any(row)]
    sample = " | ".join(filled[len(filled) // 2])[:60] if filled else ""
    raise Refusal(
        f'source must have a column of at least 2 dates like "2026-01-31" or "31.01.2026", one to '
        f"a row, got rows like {sample!r}. In a spreadsheet, format the column as dates."
    )


def _is_date(cell: str) -> bool:
    return split(Entry("", cell)) is not None


def _is_word(cell: str) -> bool:
    return bool(cell) and not cell[0].isdigit() and not _is_date(cell)


def _letters(index: int) -> str:
    """A spreadsheet's name for a column: A for 0, and AA for 26."""
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
