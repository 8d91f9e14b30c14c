"""Fill the totals into a Canvas gradebook export, or a Moodle grading worksheet."""

import csv
import io
import json
import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from tools.course.folder import CourseError
from tools.course.marks import Row

_ASSIGNMENT = re.compile(r"(?P<title>.+) \(\d+\)")  # a column of Canvas's
_PARTICIPANT = re.compile(r"\D+(\d+)")  # Moodle's "Participant 1234", in any language


@dataclass
class Sheet:
    system: str
    table: list[list[str]]  # the heading first
    students: dict[str, list[str]]  # rows of the table, by the system's number
    column: int
    out_of: str
    warnings: list[str]


def read(path: Path, name: str, column: str = "") -> Sheet:
    """`column` names the one for the set `name`, if that is not plain."""
    warnings: list[str] = []
    try:
        table = _table(_decode(path.read_bytes(), warnings))
        heading = [cell.strip() for cell in table[0]]
        if heading[:2] == ["Student", "ID"] or heading[:3] == ["LastName", "FirstName", "ID"]:
            return _canvas(table, heading, name, column, warnings)
        if table[1:] and _PARTICIPANT.fullmatch(table[1][0].strip()):
            return _moodle(table, heading, column, warnings)
        raise CourseError(
            "it is neither a Canvas gradebook export, which begins Student, ID, nor a Moodle "
            "assignment's grading worksheet, whose rows begin like Participant 1234."
        )
    except (CourseError, OSError, csv.Error) as error:
        raise CourseError(f"SHEET is {path}, but {error}") from None


def fill(sheet: Sheet, rows: list[Row]) -> list[str]:
    """Put in each complete total, and return what the teacher should know of it."""
    folders = defaultdict(list)
    lists = defaultdict(list)
    for row in rows:
        if row.number in sheet.students and row.system in ("", sheet.system):
            folders[row.number].append(row)
        else:
            lists["Handed in, but not in the sheet"].append(row.student)

    filled = 0
    for number, cells in sheet.students.items():
        who, before = _who(sheet, number), cells[sheet.column].strip()
        if not (own := folders[number]):
            lists["In the sheet, but handed nothing in"].append(who)
        elif len(own) > 1:
            both = " and ".join(row.student for row in own)
            lists["Not filled in until one folder is moved out of submitted/"].append(both)
        elif own[0].total is None:
            lists["Not filled in, as the marking is not complete"].append(who)
        elif before.upper() == "EX":
            lists["Not filled in, as they are excused"].append(who)
        else:
            cells[sheet.column] = f"{own[0].total:g}"  # both read a decimal point in any language
            filled += 1
            if _as_number(before) not in (None, float(cells[sheet.column])):
                lists["Changed"].append(f"{who} from {before} to {cells[sheet.column]}")

    report = [f"Totals put in the column {sheet.table[0][sheet.column]!r}: {filled}."]
    most = rows[0].auto_max + rows[0].written_max
    if _as_number(sheet.out_of) not in (None, most):
        report.append(
            f"WARNING: the set is out of {most:g}, but the sheet is out of {sheet.out_of}. Totals "
            f"are not rescaled: make it {most:g} in {sheet.system}, and export the sheet again."
        )
    for title, entries in lists.items():
        report += [f"{title}:", *(f"  {entry}" for entry in entries)]
    return report + sheet.warnings


def _decode(data: bytes, warnings: list[str]) -> str:
    if data.startswith((b"PK", b"\xd0\xcf")):
        raise CourseError("that is a workbook or a zip. Save the sheet as CSV UTF-8.")
    try:
        return data.decode(json.detect_encoding(data))
    except UnicodeError:
        warnings.append(
            "The sheet is not in Unicode, and was read as Western European. If its names look "
            "wrong in the upload, save it as CSV UTF-8 and run this again."
        )
    try:
        return data.decode("cp1252")
    except UnicodeError:
        raise CourseError("its encoding cannot be told. Save it as CSV UTF-8.") from None


def _table(text: str) -> list[list[str]]:
    """The rows from the heading down, all as wide as it, without the blanks that Excel adds."""

    def rows_with(separator: str) -> list[list[str]]:
        rows = list(csv.reader(io.StringIO(text, newline=None), delimiter=separator))
        rows = [row for row in rows if any(map(str.strip, row))]
        while rows and sum(bool(cell.strip()) for cell in rows[0]) < 3:  # a title, or "sep=;"
            del rows[0]
        return rows

    table = max(map(rows_with, ",;\t"), key=lambda rows: len(rows[0]) if rows else 0)
    if not table:
        raise CourseError("it has no columns divided by commas, semicolons or tabs.")
    width = max(place for place, cell in enumerate(table[0], 1) if cell.strip())
    for row in table:
        if any(map(str.strip, row[width:])):
            raise CourseError(
                f"the row of {row[0]!r} has more cells than the heading: is a comma in a name or "
                "a number taken for a separator? Export the sheet again."
            )
        row[:] = (row + [""] * width)[:width]
    return table


def _canvas(
    table: list[list[str]], heading: list[str], name: str, column: str, warnings: list[str]
) -> Sheet:
    ids = heading.index("ID")
    matches = {at: _ASSIGNMENT.fullmatch(text) for at, text in enumerate(heading)}
    titles = {at: match["title"] for at, match in matches.items() if match}
    chosen = _choose(heading, titles, column, _named_after(name, titles))
    limits = [row[chosen] for row in table if "Points Possible" in row[0]]
    people = [row for row in table[1:] if row[ids].strip()]
    students = _by_number(people, ids, re.compile(r"(\d+)(?:[.,]0{1,2})?"))
    return Sheet("Canvas", table, students, chosen, limits[0] if limits else "", warnings)


def _moodle(table: list[list[str]], heading: list[str], column: str, warnings: list[str]) -> Sheet:
    if warnings and not table[1][0].isascii():  # Moodle cuts that word off by its length
        raise CourseError("its encoding cannot be told. Save it as CSV UTF-8.")
    titles = dict(list(enumerate(heading))[1:])
    plain = [at for at, title in titles.items() if title == "Grade"]
    chosen = _choose(heading, titles, column, plain)
    if plain:  # An English Moodle would read the 12,5 of another Excel as 12.
        for row in table[1:]:
            row[chosen] = re.sub(r"^(\d+),(\d+)$", r"\1.\2", row[chosen])
    maximum = "".join(table[1][chosen + 1 : chosen + 2])  # the next column, if there is one
    return Sheet("Moodle", table, _by_number(table[1:], 0, _PARTICIPANT), chosen, maximum, warnings)


def _named_after(name: str, titles: dict[int, str]) -> list[int]:
    """The columns with the set's very name, or else those that begin like "HW 1: cycles"."""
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
    fault = f"COLUMN is {column!r}, which fits {len(found)} of its columns"
    fault = fault if column else "it is not plain which column is for this set"
    choices = ", ".join(f'"{heading[at]}"' for at in (found or titles)) or "(it has none)"
    raise CourseError(f"{fault}. Give COLUMN= one of: {choices}.")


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


def _who(sheet: Sheet, number: str) -> str:
    first, second = sheet.students[number][:2]
    return f"{first if sheet.system == 'Canvas' else second} ({number})"


def _as_number(text: str) -> float | None:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return None
