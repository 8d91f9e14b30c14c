"""Find the column of dates in a table, and separate its visits from its other rows."""

import re
import reprlib
from collections import Counter
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from statistics import mode
from typing import Any, NoReturn

from restock.dates._forms import MISSING, Entry, known_fault, match_date, parse_time, refuse
from restock.dates._tables import Rows, clean, read_file, read_frame, read_text
from restock.errors import Refusal

_TOTAL = re.compile(r"((sub-?)?total[est]?|sum|\w*summe|(ins)?gesamt\w*|average|mean)\b:?", re.I)
_PRINTED = r"printed|exported|generated|created|updated|downloaded|gedruckt|erstellt"
_KEYWORD = re.compile(rf"\b({_TOTAL.pattern}|({_PRINTED})\b:?)", re.IGNORECASE)
_LABEL = re.compile(  # unlike a keyword alone, these are never a supplier's name or a status
    r"(sub-?total|\w*summe|\w+ totals?|totals? (for|of|to|lit[re]+s|deliver\w+|.*\d{4})\b.*"
    rf"|(\w+ )?({_PRINTED}) (on|at|am)|(print|report|export) date|as of|stand):?",
    re.IGNORECASE,
)
_ONE_TABLE = (
    "It looks like a row of headings. Put each table in its own file, and delete any lines of "
    "labels above the headings. If the row is a visit, correct its date."
)
_MAX_QUOTED = 5


def find_dates(source: Any, column: str | None) -> tuple[list[Entry], str, list[str]]:
    """Return the entries that should be dates, the heading of their column, and notes."""
    if isinstance(source, str) and len(source.splitlines()) != 1:
        sheets, notes = read_text(source.removeprefix("\n"))
    elif isinstance(source, str | PathLike):
        sheets, notes = read_file(Path(source).expanduser())
    elif hasattr(source, "itertuples"):
        sheets, notes = read_frame(source)
    elif hasattr(source, "iloc") and source.index.dtype.kind != "i" and source.dtype.kind in "iuf":
        sheets, notes = read_frame(source.to_frame())  # a Series of quantities, indexed by date
    elif isinstance(source, Iterable) and not isinstance(source, bytes):
        if column is not None:
            raise Refusal(f"column must be left out for a list of dates, got {column!r}")
        return [Entry(f"index {at}", clean(date)) for at, date in enumerate(source)], "", []
    else:
        allowed = "a list of dates, pasted text or the path of a file"
        raise TypeError(f"the log must be {allowed}, got {reprlib.repr(source)}")
    columns = []
    for name, rows in sheets.items():
        counts = Counter(i for row in rows.values() for i, cell in row.items() if match_date(cell))
        sheet = name if len(sheets) > 1 else ""
        columns += [Column(rows, index, sheet) for index in sorted(counts) if counts[index] > 1]
    chosen = _choose(columns, column) if columns else _refuse_table(sheets)
    others = [f"the dates in {other.names[0]!r}" for other in columns if other is not chosen]
    others += [f"sheet {name!r}" for name, rows in sheets.items() if rows is not chosen.rows]
    entries, row_notes = chosen.read(others)
    return entries, chosen.names[0] if chosen.heading else "", row_notes + notes


def list_entries(entries: Iterable[Entry]) -> str:
    """Name every entry, and quote the text of the first few."""
    return ", ".join(str(e) if i < _MAX_QUOTED else e.place for i, e in enumerate(entries))


class Column:
    """A column that holds at least two dates. Its methods take row numbers."""

    def __init__(self, rows: Rows, index: int, sheet: str) -> None:
        self.rows = rows
        self.cells = {number: row.get(index, "") for number, row in rows.items()}
        self.dated = [number for number, cell in self.cells.items() if match_date(cell)]
        # How often each (column index, text) occurs in the rows that have a date.
        self.counts = Counter((i, cell.lower()) for n in self.dated for i, cell in rows[n].items())
        texts = ((i, cell) for i, cell in self.counts.elements() if not cell[0].isdigit())
        self.name_counts = Counter(i for i, cell in texts if not _KEYWORD.search(cell))  # by column
        self.heading = self._heading_row()
        self.names = [name for name in (self.cells.get(self.heading), _letters(index)) if name]
        if sheet:
            self.names = [f"{sheet}!{name}" for name in self.names] + self.names

    def read(self, left_out: list[str]) -> tuple[list[Entry], list[str]]:
        """Return the visits, and notes that name the remaining rows as well as `left_out`."""
        visits = self._visits()
        if empty := [n for n in range(visits[0], visits[-1]) if n not in self.rows]:
            left_out.insert(0, f"row {empty[0]} (empty)" if len(empty) == 1 else "empty rows")
        skipped = sorted(self.rows.keys() - visits)
        if named := [n for n in skipped if n != self.heading or self._has_numbers(n)]:
            left_out.insert(0, list_entries(map(self._whole_row, named)))
        if all(any(map(parse_time, self.rows[n].values())) for n in visits):
            left_out.append("the times in another column (a time counts only in its date's cell)")
        notes = [f"Left out: {', '.join(left_out)}."] if left_out else []
        doubtful = {n for n in visits if any(map(_TOTAL.match, self._rare(n).values()))}
        usual = [i for i in self.rows[visits[0]] if all(i in self.rows[n] for n in visits[:-1])]
        if usual - self.rows[visits[-1]].keys():  # only the last row lacks a cell
            doubtful.add(visits[-1])
        if named_rows := list_entries(map(self._whole_row, sorted(doubtful))):
            notes.append(f"Counted as visits: {named_rows}. Delete any that is a total or footer.")
        return [Entry(f"row {n}", self.cells[n]) for n in visits], notes

    def _heading_row(self) -> int:
        """The row with the most words near the top, or 0. A title above it may hold one date."""
        first, second = self.dated[:2]
        top = [n for n in self.rows if n < second and _is_word(self.cells[n])]
        words = {n: sum(map(_is_word, self._rare(n, 0).values())) for n in top}
        above = max((n for n in top if n < first), key=lambda n: (words[n], n), default=0)
        below = (n for n in top if n > first and words[n] > 1 and not self._has_numbers(n))
        return above if above and words[above] > 1 else next(below, above)

    def _visits(self) -> list[int]:
        """The rows that are not titles, totals or footers. Each of them must have a date."""
        body = [n for n in self.rows if n > self.heading and not self._is_total(n)]
        while body and not self.heading and not self._has_numbers(body[0]):
            del body[0]
        while body and self._is_footer(body[-1]):
            del body[-1]
        undated = sorted(set(body) - set(self.dated))
        for number in filter(self._is_like_headings, undated):
            refuse(Entry(f"row {number}", self.cells[number]), _ONE_TABLE)
        if undated and not self.cells[undated[0]]:
            cure = "If it is not, or if merged cells join it to the row above, delete the row."
            refuse(self._whole_row(undated[0]), f"{MISSING} {cure}")
        return body or self.dated

    def _is_total(self, number: int) -> bool:
        """Whether a label shows that the row is not a visit, wherever the row is."""
        rare = self._rare(number)  # a supplier called Total on every row is not rare
        if not match_date(self.cells[number]):
            return any(map(_KEYWORD.search, rare.values())) and not self._is_like_headings(number)
        misplaced = [text for index, text in rare.items() if self.name_counts[index] < 2]
        return any(map(_LABEL.fullmatch, rare.values())) or any(map(_TOTAL.fullmatch, misplaced))

    def _is_footer(self, number: int) -> bool:
        """Whether the row is not a visit, given that no visit follows it."""
        row, cell = self.rows[number], self.cells[number]
        if not match_date(cell):
            remark = all(_is_word(text) or text[0] == "=" for text in row.values()) and not cell
            return remark or _is_word(cell) or any(map(_KEYWORD.search, row.values()))
        new, first, top = self._rare(number, 1), min(row), self.rows[self.dated[0]]
        if len(row) == 2 and (len(top) > 2 or top.get(first, "").isdigit()):  # a label and a date?
            out_of_place = first in new and 2 * self.name_counts[first] <= len(self.dated)
            is_label = _is_word(row[first]) and (out_of_place or row[first].endswith(":"))
            return is_label or any(map(_KEYWORD.search, new.values()))
        return len(row) > 2 and any(map(_TOTAL.fullmatch, new.values()))  # a total has an amount

    def _rare(self, number: int, limit: int | None = None) -> dict[int, str]:
        """The row's cells that occur in at most `limit` of the dated rows, by default half."""
        limit = len(self.dated) // 2 if limit is None else limit
        return {i: c for i, c in self.rows[number].items() if self.counts[i, c.lower()] <= limit}

    def _is_like_headings(self, number: int) -> bool:
        only_words = len(self.rows[number]) > 1 and not self._has_numbers(number)
        cell = self.cells[number]
        return bool(cell) and (only_words or cell == self.cells.get(self.heading))

    def _has_numbers(self, number: int) -> bool:
        return not all(map(_is_word, self.rows[number].values()))

    def _whole_row(self, number: int) -> Entry:
        return Entry(f"row {number}", " | ".join(self.rows[number].values()))


def _choose(columns: list[Column], wanted: str | None) -> Column:
    name = clean(wanted).casefold()
    chosen = [one for one in columns if not name or name in map(str.casefold, one.names)]
    if len(chosen) == 1:
        return chosen[0]
    choices = [one.names[0] for one in columns]
    if len(set(choices)) < len(choices):  # the headings are equal, so offer the letters
        choices = [one.names[1 if one.heading else 0] for one in columns]
    raise Refusal(
        f"column must name one column of dates, got {wanted!r}. "
        f"Choose from {', '.join(map(repr, choices))}, as in column={choices[0]!r}. "
        "If they all hold visits, move them into one column."
    )


def _refuse_table(sheets: dict[str, Rows]) -> NoReturn:
    """Refuse a table that has no column of dates, with the most common reason."""
    rows = [(n, row) for sheet in sheets.values() for n, row in sheet.items()]
    cells = [Entry(f"row {n}", cell) for n, row in rows[:200] for cell in row.values()]
    if faults := [fault for cell in cells if (fault := known_fault(cell.text))]:
        refuse(next(cell for cell in cells if known_fault(cell.text) == mode(faults)))
    sample = " | ".join(rows[len(rows) // 2][1].values())[:60] if rows else ""
    wanted = 'a column of at least 2 dates like "2026-01-31" or "31.01.2026", one in each row'
    raise Refusal(f"the log must have {wanted}, got rows like {sample!r}.")


def _is_word(cell: str) -> bool:
    return bool(cell) and not (cell[0].isdigit() or match_date(cell) or known_fault(cell))


def _letters(index: int) -> str:
    """A spreadsheet's name for a column: A for 0, and AA for 26."""
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
