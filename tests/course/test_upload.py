"""Whose row a total goes into, and what the teacher is told."""

import pytest

from tests.course.sheets import CANVAS, GERMAN, MOODLE, cells, student
from tools.course.folder import CourseError

GROUPS = """\
Identifier,Full name,Status,Group,Grade,Maximum Grade
Participant 1,Ana Ruiz,Submitted for grading,Team B,,20.00
Participant 2,Bo Li,Submitted for grading,Team A,,20.00
"""
ANONYMOUS = "Identifier,Status,Grade,Maximum Grade\nParticipant 11,Submitted for grading,,20.00\n"


def from_moodle(folder, **more):
    return student(folder, system="Moodle", **more)


def grades(upload, column=3):
    return [row[column] for row in cells(upload)[1:]]


def test_the_report_accounts_for_everyone(fill):
    rows = [student("jose_11", needs_review=True), student("bo_22"), student("cy_33")]
    rows += [student("Di_44", system="Moodle"), student("new_55"), student("emailed")]
    upload, report = fill(CANVAS, rows)
    assert [row[5] for row in cells(upload)[3:]] == ["", "18.5", "EX", "7.00"]
    assert report.splitlines() == [
        "Totals put in the column 'hw1 (4711)': 1.",
        *("Handed in, but not in the sheet:", "  Di_44", "  new_55", "  emailed"),
        *("Not filled in, because the marking is not complete:", "  Núñez, José (11)"),
        *("Changed:", "  Li, Bo (22) from 3.25 to 18.5"),
        *("Not filled in, because they are excused:", "  Ek, Cy (33)"),
        *("In the sheet, but handed nothing in:", "  Ott, Di (44)"),
    ]


def test_two_folders_of_one_number_are_reported(fill):
    upload, report = fill(MOODLE, rows := [student("a_11"), student("b_11")])
    assert "18.5" not in upload and "a_11 and b_11" in report
    assert all(row.owner_in_doubt for row in rows)


@pytest.mark.parametrize(
    ("sheet", "column", "folder"),
    [
        (GROUPS, "", "Ana Ruiz_1"),
        (GROUPS.replace("Group,Grade", "Gruppe,Bewertung"), "Bewertung", "Team A_1"),
        ("ID,Statut,Groupe,Note,Max\nParticipant1,Remis,TD_1/A,,20\n", "Note", "TD 1A_1"),
    ],
    ids=["English", "German", "French and anonymous"],
)
def test_groups_are_refused_with_the_reason(fill, sheet, column, folder):
    with pytest.raises(CourseError, match="Groups cannot be marked: each student has their own"):
        fill(sheet, [from_moodle(folder)], column)


@pytest.mark.parametrize(
    ("folder", "name"),
    [
        ("Team A", "Tea Aalto"),
        ("Group 1", "José Núñez"),
        ("Bob Collier", "Bo Lin"),
        ("Bo Li", "Na Li"),  # since Bo Li has a row of his own
        ("王芳", "李明"),
    ],
)
def test_a_row_with_another_name_is_listed_and_not_filled_in(fill, folder, name):
    upload, report = fill(MOODLE.replace("José Núñez", name), [from_moodle(f"{folder}_11")])
    assert grades(upload) == ["", "3.25", ""]
    assert f"edit the name in the sheet):\n  {name} (11) and the folder {folder}_11" in report


@pytest.mark.parametrize(
    ("folder", "name"),
    [
        ("José García", "José Núñez"),
        ("Wei Li", "Wei Chen"),
        ("NUNEZ Jose", "José Núñez"),
        ("Z OHara", "Zoë O'Hara"),
        ("Ana Ruiz", "Ana María Ruiz-Vega"),
        ("Bo Li", "Bo Li"),  # a namesake
        ("王芳", "王 芳"),
        ("Participant", "José Núñez"),  # revealed after the download
        ("Participant", "Participant 11 (José Núñez)"),
    ],
)
def test_a_changed_or_hidden_name_is_filled_in(fill, folder, name):
    upload, _ = fill(MOODLE.replace("José Núñez", name), [from_moodle(f"{folder}_11")])
    assert grades(upload) == ["18.5", "3.25", ""]


@pytest.mark.parametrize("folders", [["Teilnehmerin_11"], ["Deltager_11", "Deltager_22"]])
def test_anonymous_folders_are_known_in_any_language(fill, folders):
    upload, _ = fill(GERMAN, list(map(from_moodle, folders)), "Bewertung")
    assert grades(upload).count("18.5") == len(folders)


@pytest.mark.parametrize(
    ("folder", "mark"), [("núñezjosé", "18.5"), ("garcíajosé", "18.5"), ("teama", ""), ("libo", "")]
)
def test_canvas_names_are_compared_though_they_are_run_together(fill, folder, mark):
    upload, _ = fill(CANVAS, [student(f"{folder}_11", system="Canvas")])
    assert cells(upload)[3][5] == mark


@pytest.mark.parametrize("heading", ["Status,Grade", "Estado,Calificación"])
def test_an_anonymous_sheet_has_no_names_to_print_or_compare(fill, heading):
    sheet, column = ANONYMOUS.replace("Status,Grade", heading), heading.split(",")[1]
    assert "handed nothing in:\n  Participant 11" in fill(sheet, [student("x_9")], column)[1]
    assert grades(fill(sheet, [from_moodle("José Núñez_11")], column)[0], 2) == ["18.5"]


def test_another_maximum_gets_a_last_word_that_can_be_followed(fill):
    sheet = MOODLE.replace("20.00", "100.00").encode("cp1252")  # which has a warning of its own
    upload, report = fill(sheet, [from_moodle("José_11")])
    last = report.splitlines()[-1]
    assert grades(upload)[0] == "18.5" and "RESCALE=yes" in last
    assert last.startswith("WARNING: the set is out of 20, but the sheet is out of 100.00")
    upload, report = fill(sheet, [from_moodle("José_11")], rescale=True)
    assert grades(upload) == ["92.5", "3.25", ""] and "WARNING" not in report


def test_capitals_and_one_spoilt_cell_do_not_hide_the_maximum(fill):
    sheet = MOODLE.replace("Grade", "GRADE").replace("20.00", "100.00").replace("100.00", "", 1)
    assert grades(fill(sheet, [student("jose_11")], rescale=True)[0])[0] == "92.5"


def test_a_rescaled_total_has_two_decimals_so_that_it_comes_back_unchanged(fill):
    sheet = CANVAS.replace("20.00,20.00", "7.00,20.00").replace("3.25", "6.39")
    upload, report = fill(sheet, [student("bo_22", written=2.25)], rescale=True)
    assert cells(upload)[4][5] == "6.39" and "Changed" not in report


@pytest.mark.parametrize("maximum", ["", "0.00", "NaN"])
def test_rescaling_needs_a_maximum(fill, maximum):
    with pytest.raises(CourseError, match=f"RESCALE=yes needs its maximum, which is '{maximum}'"):
        fill(MOODLE.replace("20.00", maximum), [student("jose_11")], rescale=True)


@pytest.mark.parametrize(("title", "steps"), [("Scale", "Done"), ("Skala", '"1\n2\n3"')])
def test_a_scale_gets_no_numbers(fill, title, steps):
    with pytest.raises(CourseError, match=r"on a scale.*set the grade's type to Point"):
        fill(MOODLE.replace("Maximum Grade", title).replace("20.00", steps), [student("jose_11")])


@pytest.mark.parametrize(
    ("status", "remarks"),
    [
        ("Submitted for grading - 3 days 2 hours late - Graded", ["3 days 2 hours late"]),
        ("Draft (not submitted) - 5 mins late", ["Draft (not submitted)", "5 mins late"]),
        ("Submitted for grading - Extension granted until: Monday", []),
    ],
)
def test_late_work_and_drafts_are_listed_noted_and_counted(fill, status, remarks):
    upload, report = fill(MOODLE.replace("Submitted", status), [row := from_moodle("José_11")])
    assert grades(upload)[0] == "18.5"
    assert row.notes == [f"{remark}, says Moodle" for remark in remarks]
    listed = [line for line in report.splitlines() if "José" in line]
    assert listed == [f"  José Núñez (11): {remark}" for remark in remarks]


def test_a_sheet_in_another_language_says_that_late_work_is_not_listed(fill):
    assert "drafts are not listed" in fill(GERMAN, [student("jose_11")], "Bewertung")[1]


@pytest.mark.parametrize("sign", "=+-@")
def test_what_a_student_can_write_is_not_a_formula_and_what_is_imported_is_unchanged(fill, sign):
    heading = "Identifier,Full name,Grade,Maximum Grade,Online text,Last modified,Feedback comments"
    sheet = f"{heading}\nParticipant 11,{sign}José,,20.00,{sign}A1,-,- Good\n"
    upload, _ = fill(sheet, [from_moodle(f"{sign}José_11")])
    expected = ["Participant 11", f"'{sign}José", "18.5", "20.00", f"'{sign}A1", "-", "- Good"]
    assert cells(upload)[1] == expected
    assert fill(upload, [from_moodle(f"{sign}José_11")])[0] == upload

    upload, _ = fill(CANVAS.replace("Li, Bo", f"{sign}Li").replace("3.25", "-1"), [student("x_9")])
    assert cells(upload)[4][:6] == [f"'{sign}Li", "22", "11", "bo", "A", "-1"]
