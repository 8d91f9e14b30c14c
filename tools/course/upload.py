"""Fill the totals into a grade sheet, and report on it to the teacher."""

import re
from collections import Counter, defaultdict

from tools.course import names
from tools.course.download import NO_GROUPS
from tools.course.folder import CourseError
from tools.course.marks import MOODLE_SKIPS_HIGH_MARKS, Row, not_a_formula
from tools.course.sheet import Sheet, as_number

_LATE_OR_DRAFT = re.compile(r"\b(late|draft)\b", re.I)
_ANONYMOUS = "Participant", "anon"
_NO_NOTEBOOK = "Not filled in, because they handed in no notebook that can be marked"
_NAMES_DIFFER = (
    "Not filled in, because the names differ (if it is the same person, edit the name in the sheet)"
)


def fill(sheet: Sheet, rows: list[Row]) -> list[str]:
    """Fill in each complete total, add notes from the sheet to the rows, and return a report."""
    _refuse_groups(sheet, rows)
    _escape_formulas(sheet)
    maximum = rows[0].maximum
    folders = defaultdict(list)
    lists = defaultdict(list)
    for row in rows:
        if row.number in sheet.students and row.system in ("", sheet.system):
            folders[row.number].append(row)
        else:
            lists["Handed in, but not in the sheet"].append(row.student)

    filled = 0
    namesakes = Counter(row.name for row in rows)
    for number, cells in sheet.students.items():
        who, before = sheet.who(number), cells[sheet.column].strip()
        if not (own := folders[number]):
            lists["In the sheet, but handed nothing in"].append(who)
            continue
        row = own[0]
        if len(own) > 1:
            both = " and ".join(one.student for one in own)
            lists["Not filled in until one folder is moved out of submitted/"].append(both)
            for one in own:
                one.owner_in_doubt = True
            continue
        # Under anonymous marking, in whatever language, every folder has the same name.
        if namesakes[row.name] == 1 and _is_someone_else(sheet, row):
            lists[_NAMES_DIFFER].append(f"{who} and the folder {row.student}")
            row.owner_in_doubt = True
            continue

        for remark in filter(_LATE_OR_DRAFT.search, sheet.statuses.get(number, "").split(" - ")):
            lists["Late or a draft, and counted with no penalty"].append(f"{who}: {remark}")
            row.notes.append(f"{remark}, says Moodle")
        if row.is_unfinished:
            lists["Not filled in, because the marking is not complete"].append(who)
        elif row.total is None:
            lists[_NO_NOTEBOOK].append(who)
        elif before.upper() == "EX":
            lists["Not filled in, because they are excused"].append(who)
        else:
            mark = row.total
            if sheet.rescale_to:
                mark = round(mark * sheet.rescale_to / maximum, 2)
            text = f"{mark:g}"
            cells[sheet.column] = text.replace(".", ",") if sheet.separator == ";" else text
            filled += 1
            if before and as_number(before) != float(text):
                lists["Changed"].append(f"{who} from {before} to {text}")

    report = [f"Totals put in the column {sheet.table[0][sheet.column]!r}: {filled}."]
    for title, entries in lists.items():
        report += [f"{title}:", *(f"  {entry}" for entry in entries)]
    return report + sheet.warnings + _report_other_maximum(sheet, maximum)


def _refuse_groups(sheet: Sheet, rows: list[Row]) -> None:
    """In any language, a group's folder is named after a cell that is left of the grade."""
    cells = {cell for line in sheet.students.values() for cell in line[2 : sheet.column]}
    students = set(map(_letters_and_digits, sheet.names.values()))
    labels = set(map(_letters_and_digits, cells)) - students - {""}
    for row in rows:
        if row.system == sheet.system == "Moodle" and _letters_and_digits(row.name) in labels:
            raise CourseError(f"The sheet shows that {row.student} is a group. {NO_GROUPS}")


def _escape_formulas(sheet: Sheet) -> None:
    """Escape what students can write: their names and, in Moodle, their online text.

    The identifiers, the marks and Moodle's last column (the teacher's comments) are imported,
    so they must not change. Nor must the "-" that Moodle writes for a missing date.
    """
    heading = sheet.table[0]
    columns = range(heading.index("ID")) if sheet.system == "Canvas" else range(1, len(heading) - 1)
    for cells in sheet.students.values():
        for at in columns:
            if at != sheet.column and cells[at].strip() != "-":
                cells[at] = not_a_formula(cells[at])


def _letters_and_digits(text: str) -> str:
    return re.sub(r"[\W_]", "", text)


def _is_someone_else(sheet: Sheet, row: Row) -> bool:
    identifier = sheet.students[row.number][0]  # Moodle's word for a participant
    if any(names.is_same(row.name, word) for word in (identifier, *_ANONYMOUS)):
        return False
    owner = sheet.names.get(row.number, "")
    return names.is_someone_else(
        row.name, owner, sheet.names.values(), spaced=row.system == "Moodle"
    )


def _report_other_maximum(sheet: Sheet, maximum: float) -> list[str]:
    if as_number(sheet.out_of) in (None, maximum):
        return []
    if sheet.rescale_to:
        return [f"Totals out of {maximum:g} were rescaled to the sheet's {sheet.out_of}."]
    return [
        f"WARNING: the set is out of {maximum:g}, but the sheet is out of {sheet.out_of}. "
        f"Before you import, either set the maximum to {maximum:g} in {sheet.system} and export "
        f"the sheet again, or run this command again with RESCALE=yes. {MOODLE_SKIPS_HIGH_MARKS}"
    ]
