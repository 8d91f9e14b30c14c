"""The table of marks, as a CSV file that a spreadsheet reads rightly."""

import csv
import io
import itertools
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from restock.exercises.homework import plain_id
from tools.course.download import number_of
from tools.course.files import write_unless_edited
from tools.course.folder import CourseError

COLUMNS = ["student", "id", "auto", "auto_max", "written", "written_max", "note", "total"]
# What a spreadsheet would turn into a number, a date or a truth value.
_NOT_KEPT_AS_TEXT = re.compile(
    r"[\d.($€£].*|true|false|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-/ .]?\d+",
    re.I,
)


@dataclass
class Row:
    student: str
    id: str
    auto_max: float
    written_max: float
    auto: float | None = None
    written: float | None = None
    notes: list[str] = field(default_factory=list)
    needs_review: bool = False  # the work has changed since it was marked by hand
    system: str = ""  # Canvas or Moodle, if the work came from one
    has_notebook: bool = True  # the latest files hold one of this set
    owner_in_doubt: bool = False  # the sheet has someone else, or another folder, under its number

    @property
    def name(self) -> str:
        return self.student.rpartition("_")[0]

    @property
    def number(self) -> str:
        return number_of(self.student)

    @property
    def total(self) -> float | None:
        """Nothing, until the marking is complete."""
        if self.auto is None or self.needs_review or (self.written is None and self.written_max):
            return None
        return self.auto + (self.written or 0)

    @property
    def is_unfinished(self) -> bool:
        """There is work to mark, and no total yet."""
        return self.total is None and (self.has_notebook or self.auto is not None)


def note_shared_ids(rows: list[Row]) -> None:
    """Ids are compared as the homework reads them, which ignores case."""
    owners = defaultdict(list)
    for row in rows:
        owners[plain_id(row.id)].append(row)
    for group in owners.values():
        for row in group:
            if row.id and (others := [one.student for one in group if one is not row]):
                row.notes.append("same id as " + ", ".join(others))


def as_text(text: str) -> str:
    """A cell that stays text: ="007" keeps its zeros, and '=A1 is not taken for a formula."""
    text = unicodedata.normalize("NFC", text)
    if text.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{text}"
    return '="{}"'.format(text.replace('"', '""')) if _NOT_KEPT_AS_TEXT.fullmatch(text) else text


def write(path: Path, rows: list[Row]) -> Path | None:
    table = [COLUMNS]
    for row in rows:
        points = row.auto, row.auto_max, row.written, row.written_max, row.total
        *parts, total = ["" if value is None else f"{value:g}" for value in points]
        note = "; ".join(dict.fromkeys(row.notes))
        table.append([as_text(row.student), as_text(row.id), *parts, note, total])
    return write_table(path, table)


def write_table(path: Path, table: list[list[str]], separator: str = ",") -> Path | None:
    """If the last one was edited, keep it under a new name and return that."""
    text = io.StringIO()
    if table[0][0] != "LastName":  # which Canvas would not know with this mark before it
        text.write("\ufeff")  # tells Excel that this is UTF-8
    csv.writer(text, delimiter=separator).writerows(table)
    with close_it_if_open(path):
        copy = path.with_name(f".{path.name}.written")  # how an older version knew its own table
        if copy.exists() and path.exists() and copy.read_bytes() == path.read_bytes():
            path.unlink()
        copy.unlink(missing_ok=True)
        if write_unless_edited(path.parent, path.name, text.getvalue()):
            return None
        names = (path.with_stem(f"{path.stem}-edited-{n}") for n in itertools.count(1))
        kept = path.rename(next(name for name in names if not name.exists()))
        write_unless_edited(path.parent, path.name, text.getvalue())
    print(f"You had edited {path.name}, so it is kept as {kept}. Its changes are not read.")
    return kept


@contextmanager
def close_it_if_open(path: Path) -> Iterator[None]:
    try:
        yield
    except PermissionError:
        raise CourseError(
            f"{path} cannot be written. If it is open in Excel or another program, "
            "close it and run again. No mark is lost."
        ) from None
