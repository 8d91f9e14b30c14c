"""Read a Canvas gradebook export, or a Moodle grading worksheet."""

import csv
import io
import json
import math
import re
import statistics
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from tools.course.download import NO_GROUPS
from tools.course.folder import CourseError

_ASSIGNMENT = re.compile(r"(?P<title>.+) \(\d+\)")  # a column of Canvas's
_PARTICIPANT = re.compile(r"\D+(\d+)")  # Moodle's "Participant 1234", in any language
_UNKNOWN_ENCODING = "its encoding cannot be determined. Save it as CSV UTF-8."
_CANVAS_ID = re.compile(r"(\d+)(?:[.,]0{1,2})?")
_DECIMAL_COMMA = re.compile(r"\d+,\d+")
# What Excel makes of 12.05 or 12.50 where it expects commas: 12. Mai, 12.05.2026, Dez 50.
_DATE = re.compile(r"\d+[./ -]+([^\W\d]{3,}\.?|\d\d?[./-]\d+)|[^\W\d]{3}[./ -]+\d\d")


@dataclass
class Sheet:
    system: str
    table: list[list[str]]  # the heading first
    students: dict[str, list[str]]  # rows of the table, by the system's number
    column: int
    out_of: str
    separator: str = ","
    names: dict[str, str] = field(default_factory=dict)  # an anonymous sheet has none
    statuses: dict[str, str] = field(default_factory=dict)
    rescale_to: float | None = None
    warnings: list[str] = field(default_factory=list)

    def who(self, number: str) -> str:
        name = self.names.get(number)
        return f"{name} ({number})" if name else f"Participant {number}"


def read(path: Path, name: str, column: str = "", rescale: bool = False) -> Sheet:
    """Read a sheet. `column` names the column for the set `name`, if it cannot be guessed."""
    try:
        text, is_unicode = _decode(path.read_bytes())
        table = _table(text)
        if table[0][:2] == ["Student", "ID"] or table[0][:3] == ["LastName", "FirstName", "ID"]:
            sheet = _canvas(table, name, column)
        elif table[1:] and _PARTICIPANT.fullmatch(table[1][0].strip()):
            if not (is_unicode or table[1][0].isascii()):  # Moodle needs this word unchanged
                raise CourseError(_UNKNOWN_ENCODING)
            sheet = _moodle(table, column)
        else:
            raise CourseError(
                "it is neither a Canvas gradebook export, which begins Student, ID, nor a Moodle "
                "assignment's grading worksheet, whose rows begin like Participant 1234."
            )
        if rescale:
            sheet.rescale_to = as_number(sheet.out_of)
            if not sheet.rescale_to:
                raise CourseError(f"RESCALE=yes needs its maximum, which is {sheet.out_of!r}.")
    except (CourseError, OSError, csv.Error) as error:
        raise CourseError(f"SHEET is {path}, but {error}") from None
    if not is_unicode:
        sheet.warnings.append(
            "The sheet is not in Unicode, and was read as Western European. If its names look "
            "wrong in the upload, save it as CSV UTF-8 and run this again."
        )
    return sheet


def _decode(data: bytes) -> tuple[str, bool]:
    """The text, and whether it was in Unicode."""
    if data.startswith((b"PK", b"\xd0\xcf")):
        raise CourseError("that is a workbook or a zip. Save the sheet as CSV UTF-8.")
    with suppress(UnicodeError):
        return data.decode(json.detect_encoding(data)), True
    with suppress(UnicodeError):
        return data.decode("cp1252"), False
    raise CourseError(_UNKNOWN_ENCODING)


def _table(text: str) -> list[list[str]]:
    """The rows from the heading down, all as wide as it, without the blanks that Excel adds."""

    def rows_with(separator: str) -> list[list[str]]:
        rows = list(csv.reader(io.StringIO(text, newline=""), delimiter=separator))
        rows = [row for row in rows if any(map(str.strip, row))]
        while rows and sum(bool(cell.strip()) for cell in rows[0]) < 3:  # a title, or "sep=;"
            del rows[0]
        return rows

    table = max(map(rows_with, ",;\t"), key=lambda rows: len(rows[0]) if rows else 0)
    if not table:
        raise CourseError("it has no columns separated by commas, semicolons or tabs.")
    width = max(place for place, cell in enumerate(table[0], 1) if cell.strip())
    for row in table:
        if any(map(str.strip, row[width:])):
            raise CourseError(
                f"the row of {row[0]!r} has more cells than the heading: perhaps a comma in a name "
                "or a number was read as a separator. Export the sheet again."
            )
        row[:] = (row + [""] * width)[:width]
    table[0] = [title.strip() for title in table[0]]
    return table


def _canvas(table: list[list[str]], name: str, column: str) -> Sheet:
    heading = table[0]
    ids = heading.index("ID")
    matches = {at: _ASSIGNMENT.fullmatch(text) for at, text in enumerate(heading)}
    titles = {at: match["title"] for at, match in matches.items() if match}
    chosen = _choose(heading, titles, column, _named_after(name, titles))
    limits = [row[chosen] for row in table if "Points Possible" in row[0]]
    people = [row for row in table[1:] if row[ids].strip()]
    students = _by_number(people, ids, _CANVAS_ID)
    marks = [row[at] for row in table[1:] for at in titles]
    _refuse_dates(marks)
    # Canvas separates the columns with semicolons when it uses decimal commas.
    separator = ";" if any(map(_DECIMAL_COMMA.fullmatch, marks)) else ","
    names = {number: ", ".join(row[:ids]) for number, row in students.items()}
    return Sheet("Canvas", table, students, chosen, limits[0] if limits else "", separator, names)


def _moodle(table: list[list[str]], column: str) -> Sheet:
    """Its columns are: identifier, [name, ...], status, [group], [marker], grade, maximum, ..."""
    heading = table[0]
    titles = dict(list(enumerate(heading))[1:])
    plain = [at for at, title in titles.items() if title.casefold() == "grade"]
    chosen = _choose(heading, titles, column, plain)
    english = [title.casefold().replace(" ", "") for title in heading]
    students = _by_number(table[1:], 0, _PARTICIPANT)

    def cells(at: int) -> dict[str, str]:
        return {number: "".join(row[at : at + 1]).strip() for number, row in students.items()}

    if "group" in english[chosen - 2 : chosen]:
        raise CourseError(f"its column Group shows that the work was done in groups. {NO_GROUPS}")
    maxima = cells(english.index("maximumgrade") if "maximumgrade" in english else chosen + 1)
    lists_grades = all("\n" in cell for cell in maxima.values())  # one grade on each line
    if "scale" in english or lists_grades:
        raise CourseError(
            "it is marked on a scale, so Moodle will not accept numbers. In the assignment's "
            "settings, set the grade's type to Point, and export the sheet again."
        )
    _refuse_dates([row[chosen] for row in table[1:]])
    for row in table[1:]:
        if plain and _DECIMAL_COMMA.fullmatch(row[chosen]):  # an English Moodle reads 12,5 as 12
            row[chosen] = row[chosen].replace(",", ".")

    sheet = Sheet("Moodle", table, students, chosen, statistics.mode(maxima.values()))
    if "fullname" in english:
        sheet.names = cells(english.index("fullname"))
    elif chosen > 2 and english[1] != "status":
        sheet.names = cells(1)
    if plain and "status" in english:
        sheet.statuses = cells(english.index("status"))
    else:
        sheet.warnings.append("Late work and drafts are not listed: this needs a sheet in English.")
    return sheet


def _refuse_dates(marks: list[str]) -> None:
    if date := next(filter(_DATE.fullmatch, marks), None):
        raise CourseError(
            f"a spreadsheet has turned a mark into the date {date!r}. Export the sheet again, "
            "and do not save it from a spreadsheet."
        )


def _named_after(name: str, titles: dict[int, str]) -> list[int]:
    """The columns named exactly like the set, or else those that begin like "HW 1: cycles"."""
    spaced = r"[\s_-]*".join(map(re.escape, re.findall(r"\d+|[^\W\d_]+", name)))
    exact, begun = re.compile(spaced, re.I), re.compile(rf"{spaced}\s*[:(–—-]\s*\D.*", re.I)
    for pattern in exact, begun:
        if found := [at for at, title in titles.items() if pattern.fullmatch(title)]:
            return found
    return []


def _choose(heading: list[str], titles: dict[int, str], column: str, plain: list[int]) -> int:
    wanted = column.strip().casefold()
    asked = [at for at in titles if wanted in (heading[at].casefold(), titles[at].casefold())]
    found = asked if column else plain
    if len(found) == 1:
        return found[0]
    fault = f"COLUMN is {column!r}, which matches {len(found)} of its columns"
    fault = fault if column else "it is not clear which column is for this set"
    choices = ", ".join(f'"{heading[at]}"' for at in (found or titles)) or "(it has none)"
    raise CourseError(f"{fault}. Set COLUMN to one of: {choices}.")


def _by_number(rows: list[list[str]], at: int, form: re.Pattern[str]) -> dict[str, list[str]]:
    students = {}
    for row in rows:
        if not (found := form.fullmatch(row[at].strip())):
            raise CourseError(
                f"{row[at]!r} is not a student's number. A spreadsheet may have changed it: "
                "export the sheet again."
            )
        if found[1] in students:
            raise CourseError(f"the number {found[1]} is in two rows. Delete one.")
        students[found[1]] = row
    return students


def as_number(text: str) -> float | None:
    with suppress(ValueError):
        if math.isfinite(number := float(text.replace(",", "."))):
            return number
    return None
