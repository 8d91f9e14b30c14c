"""Fill the totals into a grade sheet, and say what the teacher should know of it."""

import re
from collections import Counter, defaultdict

from tools.course import names
from tools.course.download import NO_GROUPS
from tools.course.folder import CourseError
from tools.course.marks import Row
from tools.course.sheet import Sheet, as_number

_LATE_OR_DRAFT = re.compile(r"\b(late|draft)\b", re.I)
_ANONYMOUS = "Participant", "anon"
_STRANGERS = "Not filled in, as the names differ (if it is one person, edit the name in the sheet)"


def fill(sheet: Sheet, rows: list[Row]) -> list[str]:
    """Put in each complete total, and return the report. Rows learn what the sheet says of them."""
    _refuse_groups(sheet, rows)
    most = rows[0].auto_max + rows[0].written_max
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
            lists[_STRANGERS].append(f"{who} and the folder {row.student}")
            row.owner_in_doubt = True
            continue

        for remark in filter(_LATE_OR_DRAFT.search, sheet.statuses.get(number, "").split(" - ")):
            lists["Late or a draft, and counted with no penalty"].append(f"{who}: {remark}")
            row.notes.append(f"{remark}, says Moodle")
        if row.is_unfinished:
            lists["Not filled in, as the marking is not complete"].append(who)
        elif row.total is None:
            lists["Not filled in, as they handed in no notebook that can be marked"].append(who)
        elif before.upper() == "EX":
            lists["Not filled in, as they are excused"].append(who)
        else:
            mark = round(row.total * sheet.rescale_to / most, 2) if sheet.rescale_to else row.total
            text = f"{mark:g}"
            cells[sheet.column] = text.replace(".", ",") if sheet.separator == ";" else text
            filled += 1
            if before and as_number(before) != float(text):
                lists["Changed"].append(f"{who} from {before} to {text}")

    report = [f"Totals put in the column {sheet.table[0][sheet.column]!r}: {filled}."]
    for title, entries in lists.items():
        report += [f"{title}:", *(f"  {entry}" for entry in entries)]
    return report + sheet.warnings + _on_the_maximum(sheet, most)


def _refuse_groups(sheet: Sheet, rows: list[Row]) -> None:
    """In any language, a group's folder is named after a cell that is left of the grade."""
    cells = {cell for line in sheet.students.values() for cell in line[2 : sheet.column]}
    labels = {_bare(cell) for cell in cells} - {_bare(name) for name in sheet.names.values()}
    for row in rows:
        if row.system == sheet.system == "Moodle" and _bare(row.name) in labels - {""}:
            raise CourseError(f"The sheet shows that {row.student} is a group. {NO_GROUPS}")


def _bare(text: str) -> str:
    return re.sub(r"[\W_]", "", text)


def _is_someone_else(sheet: Sheet, row: Row) -> bool:
    identifier = sheet.students[row.number][0]  # Moodle's word for a participant
    if any(names.is_same(row.name, word) for word in (identifier, *_ANONYMOUS)):
        return False
    owner = sheet.names.get(row.number, "")
    return names.is_someone_else(
        row.name, owner, sheet.names.values(), spaced=row.system == "Moodle"
    )


def _on_the_maximum(sheet: Sheet, most: float) -> list[str]:
    if as_number(sheet.out_of) in (None, most):
        return []
    if sheet.rescale_to:
        return [f"Totals out of {most:g} were rescaled to the sheet's {sheet.out_of}."]
    return [
        f"WARNING: the set is out of {most:g}, but the sheet is out of {sheet.out_of}. Before you "
        f"import, either make it {most:g} in {sheet.system} and export the sheet again, or run "
        "this again with RESCALE=yes."
    ]
