"""The table of marks, as a CSV file that a spreadsheet reads correctly."""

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
MOODLE_SKIPS_HIGH_MARKS = "Moodle skips a mark above its maximum, and does not tell you."
# What a spreadsheet would turn into a number, a date or a Boolean.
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
    has_notebook: bool = True  # the latest files include a notebook of this set
    owner_in_doubt: bool = False  # its number matches another name in the sheet, or two folders

    @property
    def name(self) -> str:
        return self.student.rpartition("_")[0]

    @property
    def number(self) -> str:
        return number_of(self.student)

    @property
    def total(self) -> float | None:
        """The total mark, or None until the marking is complete."""
        if self.auto is None or self.needs_review or (self.written is None and self.written_max):
            return None
        return self.auto + (self.written or 0)

    @property
    def maximum(self) -> float:
        return self.auto_max + self.written_max

    @property
    def is_unfinished(self) -> bool:
        """There is work to mark, and no total yet."""
        return self.total is None and (self.has_notebook or self.auto is not None)


def note_shared_ids(rows: list[Row]) -> None:
    """Add a note to rows that have the same id. Like the homework, this ignores case."""
    owners = defaultdict(list)
    for row in rows:
        owners[plain_id(row.id)].append(row)
    for group in owners.values():
        for row in group:
            if row.id and (others := [one.student for one in group if one is not row]):
                row.notes.append("same id as " + ", ".join(others))


def note_totals_above_maximum(rows: list[Row]) -> list[str]:
    """Add a note to each such row, and return the lines of a warning for the teacher."""
    lines = []
    for row in rows:
        if round(row.total or 0, 6) > round(row.maximum, 6):
            score = f"{row.total:g} out of {row.maximum:g}"
            row.notes.append(f"total above the maximum: {score}")
            lines.append(f"  {row.student}: {score}")
    warning = (
        "WARNING: these totals are above the maximum. Check their marks and extra credit in "
        f"Formgrader. {MOODLE_SKIPS_HIGH_MARKS}"
    )
    return [warning, *lines] if lines else []


def not_a_formula(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def as_text(text: str) -> str:
    """A cell that stays text: ="007" keeps its zeros, and '=A1 is not run as a formula."""
    text = not_a_formula(unicodedata.normalize("NFC", text))
    return '="{}"'.format(text.replace('"', '""')) if _NOT_KEPT_AS_TEXT.fullmatch(text) else text


def write(path: Path, rows: list[Row]) -> Path | None:
    table = [COLUMNS]
    for row in rows:
        points = row.auto, row.auto_max, row.written, row.written_max, row.total
        *parts, total = ["" if value is None else f"{value:g}" for value in points]
        note = not_a_formula("; ".join(dict.fromkeys(row.notes)))
        table.append([as_text(row.student), as_text(row.id), *parts, note, total])
    return write_table(path, table)


def write_table(path: Path, table: list[list[str]], separator: str = ",") -> Path | None:
    """Write a CSV file. If the previous file was edited, rename it and return its new path."""
    text = io.StringIO()
    if table[0][0] != "LastName":  # Canvas would not recognise this heading after a BOM
        text.write("\ufeff")  # tells Excel that this is UTF-8
    csv.writer(text, delimiter=separator).writerows(table)
    with close_it_if_open(path):
        copy = path.with_name(f".{path.name}.written")  # an older version's record of its table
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
