"""Grade sheets as Canvas and Moodle write them, and as Excel saves them again."""

import csv
import io

import pytest

from tools.course import marks, sheet
from tools.course.folder import CourseError
from tools.course.marks import Row

CANVAS = """\
Student,ID,SIS User ID,SIS Login ID,Section,hw1 (4711),hw10 (4712),Current Score
,,,,,Manual Posting,,
    Points Possible,,,,,20.00,20.00,(read only)
"Núñez, José",11,007,jose,A; B,,12.50,62.50
"Li, Bo",22,11,bo,A,3.25,EX,16.25
"Ek, Cy",33,,cy,A,EX,,
"Ott, Di",44,,di,A,7.00,,35.00
"""
MOODLE = """\
Identifier,Full name,Status,Grade,Maximum Grade,Last modified (grade),Feedback comments
Participant 11,José Núñez,Submitted,,20.00,-,
Participant 22,Bo Li,Submitted,3.25,20.00,"Monday, 2 March 2026, 10:15 AM","Good; but
late"
Participant 33,Cy Ek,No submission,,20.00,-,
"""
GERMAN = MOODLE.replace("Participant ", "Teilnehmer/in").replace(",Grade,", ",Bewertung,")


def student(folder, auto=16, written=2.5, **more):
    return Row(folder, "22", 16, 4, auto, written, **more)  # all have typed Bo's number as id


def cells(text, separator=","):
    return list(csv.reader(io.StringIO(text), delimiter=separator))


def resaved(text, separator=",", decimal=".", encoding="utf-8", above="", beside=()):
    saved = io.StringIO()
    rows = [[*(one.replace(".", decimal) for one in row), *beside] for row in cells(text)]
    csv.writer(saved, delimiter=separator).writerows(rows)
    return (above + saved.getvalue()).encode(encoding)


@pytest.fixture
def fill(tmp_path):
    def fill(data, rows, column=""):
        """The text of the upload, and the report."""
        (tmp_path / "in.csv").write_bytes(data if isinstance(data, bytes) else data.encode())
        export = sheet.read(tmp_path / "in.csv", "hw1", column)
        report = sheet.fill(export, rows)
        marks.write_table(tmp_path / "out.csv", export.table, export.separator)
        return (tmp_path / "out.csv").read_text(encoding="utf-8"), "\n".join(report)

    return fill


SAVED_AGAIN = {
    "as it came": {},
    "with a byte-order mark": {"encoding": "utf-8-sig"},
    "semicolons": {"separator": ";"},
    "German Excel": {"separator": ";", "decimal": ",", "encoding": "cp1252"},
    "quoted decimal commas": {"decimal": ","},
    "Unicode text": {"separator": "\t", "encoding": "utf-16"},
    "a separator line": {"separator": ";", "above": "sep=;\n"},
    "a title and blanks": {"above": "Marks,,\n,,\n", "beside": ["", ""]},
}


@pytest.mark.parametrize("form", SAVED_AGAIN)
def test_canvas_gets_its_sheet_back_with_only_the_totals_changed(fill, form):
    options = SAVED_AGAIN[form]
    upload, _ = fill(resaved(CANVAS, **options), [student("jose_11"), student("bo_22", 0, None)])
    decimal = options.get("decimal", ".")
    separator = ";" if decimal == "," else ","
    expected = resaved(CANVAS.replace("A; B,,", "A; B,18.5,"), separator, decimal, "utf-8-sig")
    assert upload.splitlines() == expected.decode().splitlines()


@pytest.mark.parametrize("form", SAVED_AGAIN)
def test_moodle_gets_commas_and_decimal_points(fill, form):
    upload, _ = fill(resaved(MOODLE, **SAVED_AGAIN[form]), [student("José_11")])
    rows, before = cells(upload.removeprefix("\ufeff")), cells(MOODLE)
    assert [row[3] for row in rows] == ["Grade", "18.5", "3.25", ""]
    assert [row[:3] + row[5:] for row in rows] == [row[:3] + row[5:] for row in before]


def test_split_names_have_no_byte_order_mark_which_canvas_would_misread(fill):
    upload, _ = fill("LastName,FirstName,ID,Section,hw1 (1)\nLi,Bo,22,A,\n", [student("bo_22")])
    assert upload == "LastName,FirstName,ID,Section,hw1 (1)\nLi,Bo,22,A,18.5\n"


def test_the_report_accounts_for_everyone(fill):
    rows = [student("jose_11", needs_review=True), student("bo_22"), student("cy_33")]
    rows += [student("Di_44", system="Moodle"), student("new_55"), student("emailed")]
    upload, report = fill(CANVAS, rows)
    assert [row[5] for row in cells(upload)[3:]] == ["", "18.5", "EX", "7.00"]
    assert report.splitlines() == [
        "Totals put in the column 'hw1 (4711)': 1.",
        *("Handed in, but not in the sheet:", "  Di_44", "  new_55", "  emailed"),
        *("Not filled in, as the marking is not complete:", "  Núñez, José (11)"),
        *("Changed:", "  Li, Bo (22) from 3.25 to 18.5"),
        *("Not filled in, as they are excused:", "  Ek, Cy (33)"),
        *("In the sheet, but handed nothing in:", "  Ott, Di (44)"),
    ]


def test_two_folders_of_one_number_and_another_maximum_are_reported(fill):
    upload, report = fill(MOODLE.replace("20.00", "100.00"), [student("a_11"), student("b_11")])
    assert "18.5" not in upload and "a_11 and b_11" in report
    assert "the set is out of 20, but the sheet is out of 100.00" in report


@pytest.mark.parametrize(
    ("title", "column"),
    [("HW 1", ""), ("hw1: cycles", ""), ("First set", "first SET"), ("hw10", "hw10 (4711)")],
)
def test_the_column_is_plain_or_named(fill, title, column):
    upload, _ = fill(CANVAS.replace("hw1 (", f"{title} ("), [student("jose_11")], column)
    assert cells(upload)[3][5:7] == ["18.5", "12.50"]


def test_moodle_in_another_language_keeps_its_identifiers(fill):
    upload, _ = fill(GERMAN, [student("José_11")], "Bewertung")
    assert cells(upload)[1][:4] == ["Teilnehmer/in11", "José Núñez", "Submitted", "18.5"]


AMBIGUOUS = {
    r'Give COLUMN= one of: "First \(4711\)", "hw10': CANVAS.replace("hw1 (", "First ("),
    r'one of: "hw1 \(4711\)", "HW1 \(4712\)"': CANVAS.replace("hw10", "HW1"),
    'COLUMN= one of: .*"Bewertung"': GERMAN,
    "'1.1E.01' is not a student's number": CANVAS.replace(",11,007", ",1.1E+01,007"),
    "the number 11 is in two rows": CANVAS.replace(",22,", ",11,"),
    "more cells than the heading": CANVAS.replace('"Li, Bo"', "Li, Bo"),
    "into the date 'Dez 50'": CANVAS.replace("12.50", "Dez 50"),
    "into the date '03.02.2026'": MOODLE.replace("3.25", "03.02.2026"),
    "encoding cannot be told": "A,Grade,B\nУчастник 11,,\n".encode("cp1251"),
    "a workbook or a zip": b"PK\x03\x04",
    "no columns": "",
    "neither a Canvas": "First name,Surname,Email\nBo,Li,bo@example.org\n",
}


@pytest.mark.parametrize("said", AMBIGUOUS)
def test_what_is_ambiguous_is_refused_with_the_cause(fill, said):
    with pytest.raises(CourseError, match=f"SHEET is .*{said}"):
        fill(AMBIGUOUS[said], [student("jose_11")])
