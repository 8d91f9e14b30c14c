"""Turn pasted text, a text file, an xlsx workbook or a DataFrame into rows of text."""

import codecs
import csv
import io
import os
import re
import warnings
import zipfile
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime, time, timedelta
from itertools import islice
from pathlib import Path
from typing import Any, TypeAlias

from restock.dates._forms import known_fault, match_date, parse_time
from restock.errors import Refusal

# The cells that are not empty, by row number (from 1) and then by column index (from 0).
Rows: TypeAlias = dict[int, dict[int, str]]
Tables: TypeAlias = tuple[dict[str, Rows], list[str]]  # the sheets by name, and notes for the user

_MAX_BYTES = 10_000_000  # about 200,000 rows, which take a few seconds
_SAMPLE_ROWS = 200  # enough to find the separator
_HIDDEN_ROW = re.compile(rb"""<(\w+:)?row [^<>]*hidden=["'](1|true)""")


def clean(cell: object) -> str:
    """Return a cell as text, without the unusual spaces and invisible marks of a web page."""
    text = "" if cell is None else str(cell)
    return " ".join(re.sub("[\ufeff\u200b\u200e\u200f]", "", text).split())


def read_file(path: Path) -> Tables:
    if not os.path.isfile(path):  # unlike Path.is_file, this accepts a name of any length
        raise FileNotFoundError(
            f"the log must be a file that exists, got {str(path)[:200]!r}. Put the file in "
            f"{Path.cwd()}, or give its full path. To paste dates, put one on each line."
        )
    _require_small(path, path.stat().st_size)
    if zipfile.is_zipfile(path):
        return _read_workbook(path)
    text = _decode(path.read_bytes())
    if "\0" in text:
        raise Refusal(f"the log must be a CSV, text or xlsx file. Save {path.name!r} as CSV.")
    return read_text(text)


def read_frame(frame: Any) -> Tables:
    """Read a DataFrame, with its index as a last column unless the index holds only numbers."""
    for name, level in frame.index.to_frame().select_dtypes(exclude="number").items():
        if not name or name not in frame:
            frame = frame.assign(**{str(name or "index"): level.array})
    headings = ["" if isinstance(name, int) else name for name in frame]  # pandas' own numbers
    return {"": _to_rows([headings, *frame.astype(object).where(frame.notna(), "").values])}, []


def read_text(text: str) -> Tables:
    """Split text at the separator that gives the most dates with nothing else in their cells."""

    def score(separator: str) -> tuple[int, ...]:
        cells = [cell.strip() for row in _split(text, separator, _SAMPLE_ROWS) for cell in row]
        # In "3-Jan<tab>12", the number is another column and not a year.
        whole = [cell for cell in cells if "\t" not in cell or not known_fault(cell.split("\t")[0])]
        dates = [date for cell in whole if (date := match_date(clean(cell)))]
        times = [date.parts["time"] for date in dates if date.parts["time"]]
        unclear = sum(parse_time(time) is None for time in times)
        faults = 0 if dates else sum(bool(known_fault(cell)) for cell in cells if cell)
        return len(dates), -unclear, -sum("," in time for time in times), faults

    separator = max("\t;,|", key=score)
    rows = _split(text, separator)
    notes = [
        f"Left out: the line {line[:60]!r}, which is inside quotation marks in row {number}."
        for number, row in enumerate(rows, start=1)
        for cell in row
        for line in cell.split("\n")[1:]
        if any(match_date(clean(part)) for part in line.split(separator))
    ]
    return {"": _to_rows(rows)}, notes


def _split(text: str, separator: str, max_rows: int | None = None) -> list[list[str]]:
    lines = list(islice(io.StringIO(text, newline=None), max_rows))
    between_ditto_marks = re.compile(f" *[{separator}\n](.*[{separator}\n])? *", re.DOTALL)
    with suppress(csv.Error):
        rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
        if not any(between_ditto_marks.fullmatch(cell) for row in rows for cell in row):
            return rows
    # A ditto mark or a stray quotation mark must not hide the rows after it.
    return [line.replace('"', "").rstrip("\n").split(separator) for line in lines]


def _to_rows(table: Iterable[Iterable[object]]) -> Rows:
    rows = ({i: text for i, cell in enumerate(row) if (text := clean(cell))} for row in table)
    return {number: row for number, row in enumerate(rows, start=1) if row}


def _decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    if b"\0" in data[:2]:  # UTF-16 without a byte order mark
        return data.decode("utf-16-le" if data[0] else "utf-16-be", errors="replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def _read_workbook(path: Path) -> Tables:
    try:
        import openpyxl
    except ImportError:
        cure = "Install it with `%pip install openpyxl` in a notebook, or save the sheet as CSV."
        raise ModuleNotFoundError(f"reading {path.name!r} needs openpyxl. {cure}") from None
    with zipfile.ZipFile(path) as archive, warnings.catch_warnings(action="ignore"):
        _require_small(path, sum(part.file_size for part in archive.infolist()))
        try:
            data = io.BytesIO(path.read_bytes())  # unlike a path, this may have any extension
            formulas = openpyxl.load_workbook(data, read_only=True)
            results = openpyxl.load_workbook(data, read_only=True, data_only=True)
            sheets = {s.title: _read_sheet(s, results[s.title]) for s in formulas.worksheets}
            hidden = any(_HIDDEN_ROW.search(archive.read(name)) for name in archive.namelist())
        except Exception:  # openpyxl raises many kinds of error on a file that it cannot parse
            sheets = {}
    if not sheets:
        cause = "it is damaged, or has a format or styles that openpyxl does not support"
        raise Refusal(f"cannot read {path.name!r}: {cause}. Open it, and save it as CSV.")
    note = "The workbook has hidden rows, as from a filter. They were read like the other rows."
    return sheets, [note] if hidden else []


def _read_sheet(formulas: Any, results: Any) -> Rows:
    formulas.reset_dimensions()  # some programs state too few rows
    results.reset_dimensions()
    rows: Rows = {}
    for number, (typed, cells) in enumerate(zip(formulas.values, results.rows, strict=True), 1):
        # Stop at the last value, since thousands of formatted empty cells may follow it.
        filled = (index for index, value in enumerate(typed) if value is not None)
        for index in islice(filled, len(typed) - typed.count(None)):
            value = cells[index].value
            if isinstance(value, datetime):  # stored as a float, so round it to the second
                value = (value + timedelta(seconds=0.5)).replace(microsecond=0)
            elif value in (None, 0, time(0)) and cells[index].data_type != "str":
                value = getattr(typed[index], "text", typed[index])  # an uncalculated formula
            if text := clean(value):
                rows.setdefault(number, {})[index] = text
    return rows


def _require_small(path: Path, size: int) -> None:
    if size > _MAX_BYTES:
        sizes = f"at most {_MAX_BYTES / 1e6:g} MB, got {size / 1e6:.1f} MB in {path.name!r}"
        raise Refusal(f"the log must be {sizes}. Save only the column of dates, as CSV.")
