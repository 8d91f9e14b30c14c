"""Grade sheets as Canvas and Moodle write them, and as Excel saves them again."""

import csv
import io

import pytest

from tests.course.sheets import CANVAS, GERMAN, MOODLE, cells, student
from tools.course.folder import CourseError


def resaved(text, separator=",", decimal=".", encoding="utf-8", above="", beside=()):
    saved = io.StringIO()
    rows = [[*(one.replace(".", decimal) for one in row), *beside] for row in cells(text)]
    csv.writer(saved, delimiter=separator).writerows(rows)
    return (above + saved.getvalue()).encode(encoding)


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
    r'Set COLUMN to one of: "First \(4711\)", "hw10': CANVAS.replace("hw1 (", "First ("),
    r'one of: "hw1 \(4711\)", "HW1 \(4712\)"': CANVAS.replace("hw10", "HW1"),
    'COLUMN to one of: .*"Bewertung"': GERMAN,
    "'1.1E.01' is not a student's number": CANVAS.replace(",11,007", ",1.1E+01,007"),
    "the number 11 is in two rows": CANVAS.replace(",22,", ",11,"),
    "more cells than the heading": CANVAS.replace('"Li, Bo"', "Li, Bo"),
    "into the date 'Dez 50'": CANVAS.replace("12.50", "Dez 50"),
    "into the date '03.02.2026'": MOODLE.replace("3.25", "03.02.2026"),
    "encoding cannot be determined": "A,Grade,B\nУчастник 11,,\n".encode("cp1251"),
    "a workbook or a zip": b"PK\x03\x04",
    "no columns": "",
    "neither a Canvas": "First name,Surname,Email\nBo,Li,bo@example.org\n",
}


@pytest.mark.parametrize("said", AMBIGUOUS)
def test_what_is_ambiguous_is_refused_with_the_cause(fill, said):
    with pytest.raises(CourseError, match=f"SHEET is .*{said}"):
        fill(AMBIGUOUS[said], [student("jose_11")])
