"""A paste, a text file or a workbook, as rows of text."""

import codecs
import csv
import io
import os
import warnings
import zipfile
from collections.abc import Iterable
from itertools import islice
from pathlib import Path
from typing import TypeAlias

from restock.dates._forms import Entry, split, time_of_day
from restock.errors import Refusal

Rows: TypeAlias = list[list[str]]

_MOST_BYTES = 10_000_000  # some 200,000 rows, which take a few seconds
_SAMPLE_ROWS = 200  # enough to tell the separator
_SAVE_AS = "Save it as CSV or xlsx."


def tidy(cell: object) -> str:
    """As text, without the odd spaces and marks that a copy from a web page brings."""
    text = "" if cell is None else str(cell)
    for invisible in "\ufeff\u200b\u200e\u200f":
        text = text.replace(invisible, "")
    return " ".join(text.split())


def sheets_of(path: Path) -> dict[str, Rows]:
    """The tables in a file, by name. A text file has one, with no name."""
    if not os.path.isfile(path):  # which, unlike Path, takes a name of any length
        raise FileNotFoundError(
            f"source must be a file that exists, got {str(path)[:200]!r}, looking from "
            f"{Path.cwd()}. Put the file there, or give its whole path. "
            "To paste dates, put one on each line."
        )
    _require_small(path, path.stat().st_size)
    if zipfile.is_zipfile(path):
        return _workbook(path)
    text = _decode(path.read_bytes())
    if "\0" in text:
        raise Refusal(f"source must be a CSV, text or xlsx file, got {path.name!r}. {_SAVE_AS}")
    return {"": rows_of(text)}


def rows_of(text: str) -> Rows:
    """Cut at the separator that gives the most dates, with no other cell stuck to them."""

    def fit(separator: str) -> tuple[int, int, int]:
        rows = _cut(text, separator, _SAMPLE_ROWS)
        dates = [date for row in rows for cell in row if (date := split(Entry("", cell)))]
        times = [date.parts["time"] for date in dates if date.parts["time"]]
        unclear = sum(time_of_day(time) is None for time in times)
        return len(dates), -unclear, -sum("," in time for time in times)

    return _cut(text, max("\t;,|", key=fit))


def _cut(text: str, separator: str, most: int | None = None) -> Rows:
    lines = io.StringIO(text, newline=None)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    rows: Iterable[list[str]]
    try:
        rows = list(islice(reader, most))
    except csv.Error:  # a stray quotation mark, which must not swallow the rows after it
        lines.seek(0)
        rows = (line.replace('"', "").split(separator) for line in islice(lines, most))
    return [[tidy(cell) for cell in row] for row in rows]


def _decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    if b"\0" in data[:2]:  # UTF-16 without its mark
        return data.decode("utf-16-le" if data[0] else "utf-16-be", errors="replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def _workbook(path: Path) -> dict[str, Rows]:
    try:
        import openpyxl
    except ImportError:
        raise ModuleNotFoundError(
            f"reading {path.name!r} needs the package openpyxl. "
            "Install it, in a notebook by `%pip install openpyxl`, or save the sheet as CSV."
        ) from None
    with zipfile.ZipFile(path) as parts:
        _require_small(path, sum(part.file_size for part in parts.infolist()))
    with warnings.catch_warnings(action="ignore"):  # of styles and extensions, never of values
        try:
            book = openpyxl.load_workbook(io.BytesIO(path.read_bytes()), True, data_only=True)
            sheets = {}
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some programs state too few rows
                sheets[sheet.title] = [[tidy(cell) for cell in row] for row in sheet.values]
        except (KeyError, OSError, SyntaxError, ValueError, zipfile.BadZipFile):
            raise Refusal(
                f"source must be a sound workbook, got {path.name!r}. {_SAVE_AS}"
            ) from None
    return sheets


def _require_small(path: Path, size: int) -> None:
    if size > _MOST_BYTES:
        raise Refusal(
            f"source must be at most {_MOST_BYTES / 1e6:g} MB, got {size / 1e6:.1f} MB in "
            f"{path.name!r}. Save only the column of dates, as CSV."
        )
