"""`read_dates` on pastes and files as people save them."""

import datetime as dt
import sys
import zipfile

import openpyxl
import pytest

import restock as rs

DAYS = [dt.datetime(2026, 1, 3), dt.datetime(2026, 1, 25), dt.datetime(2026, 3, 2)]
ROWS = ["Nr;Datum;Füllung", "1;03.01.2026;1,5", "2;25.01.2026;0", "3;02.03.2026;20,5"]
ONLY_DATES = ["03.01.2026", "Sonntag, 25.01.2026", "Mo 02.03.2026"]
TIMES = "the times in another column (a time counts only in its date's cell)"


def read(source, **options):
    if isinstance(source, list):
        source = "\n".join(source)
    return rs.read_dates(source, **options).tolist()


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(("separator", "end"), [(";", "\r\n"), ("\t", "\r"), (",", "\n")])
def test_any_encoding_and_separator(tmp_path, capsys, encoding, separator, end):
    rows = [separator.join(f'"{cell}"' for cell in row.split(";")) for row in ROWS]
    file = tmp_path / "log.csv"
    file.write_bytes(end.join(rows).replace("Datum", " Prüftag ").encode(encoding))
    assert read(file) == read(str(file), column="prüftag") == DAYS
    said = "Read 3 dates in column 'Prüftag', from 3 January 2026 to 2 March 2026.\n"
    assert capsys.readouterr().out == 2 * said


@pytest.mark.parametrize(
    ("rows", "left_out"),
    [
        (["", *ROWS, ";;", ""], None),
        (ROWS[1:], None),
        (ONLY_DATES, None),
        (["Jan 3, 2026", "Jan 25, 2026", "Mar 2, 2026"], None),
        (["date,time", "2026-01-03,9:30", "2026-01-25,9:30", "2026-03-02,9:30"], TIMES),
        (["date, litres", "2026-01-03, 1200", "2026-01-25, 900", "2026-03-02, 0"], None),
        ([ROWS[0], f'{ROWS[1]};"open', *ROWS[2:]], None),
        ([ROWS[0], f'{ROWS[1]};"two\nlines"', *ROWS[2:]], None),
        (["Stand 01.06.2026", "Datum", *ONLY_DATES], "row 1 ('Stand 01.06.2026')"),
        ([*ONLY_DATES, "Total 31.03.2026"], "row 4 ('Total 31.03.2026')"),
        (["Tank 2026", "", *ROWS], "row 1 ('Tank 2026')"),
        (["Stand:;01.06.2026", *ROWS], "row 1 ('Stand: | 01.06.2026')"),
        ([*ROWS[:2], ";;", *ROWS[2:]], "row 3 (empty)"),
        ([*ROWS, "Summe;;22"], "row 5 ('Summe | 22')"),
        ([*ROWS, "", ";Total;22"], "row 6 ('Total | 22')"),
        ([*ROWS, "Total;3;22"], "row 5 ('Total | 3 | 22')"),
    ],
)
def test_an_untidy_table_gives_the_same_dates_and_names_what_it_left_out(rows, left_out, capsys):
    assert read(rows) == DAYS
    notes = capsys.readouterr().out.splitlines()[1:]
    assert notes == ([f"Left out: {left_out}."] if left_out else [])


@pytest.mark.parametrize("row", [2, 3, 5], ids=["first", "inner", "last"])
@pytest.mark.parametrize(
    ("date", "cure"), [("", "best guess"), ("30.02.2026", "Correct it"), ("3.2.202", "Correct it")]
)
def test_a_bad_row_is_named_wherever_it_stands(row, date, cure):
    with pytest.raises(rs.Refusal, match=rf"row {row} \('{date or '9 . 77'}'\).*{cure}"):
        read([*ROWS[: row - 1], f"9;{date};77", *ROWS[row - 1 :]])


def test_words_among_the_dates_are_refused():
    with pytest.raises(rs.Refusal, match=r"row 2 \('missed'\)"):
        read(["2026-01-03", "missed", "2026-01-25"])
    with pytest.raises(rs.Refusal, match=r"row 3 \('late January'\)"):
        read(["date;note", "2026-01-03;ok", "late January;forgot;Hans", "2026-02-25;ok"])


@pytest.mark.parametrize(
    ("heading", "choices"), [("ordered,came", "'ordered', 'came'"), ("", "'A', 'B'")]
)
def test_two_columns_of_dates_are_listed_and_one_can_be_chosen(heading, choices, capsys):
    rows = [heading, *(f"2025-12-0{n + 1},{day.date()}" for n, day in enumerate(DAYS))]
    for wrong in None, "litres", 1:
        with pytest.raises(rs.Refusal, match=f"column must .* Choose from {choices}"):
            read(rows, column=wrong)
    assert read(rows, column=choices.split("'")[3]) == DAYS
    assert f"Left out: the dates in {choices.split(',')[0]}" in capsys.readouterr().out


def test_a_workbook(tmp_path):
    rows = [["Tank"], [], ["litres", "day"], *([5, day] for day in DAYS), ["=SUM(A4:A6)", "Total"]]
    assert read(workbook(tmp_path / "log.xlsx", notes=[["none"]], visits=rows)) == DAYS


def test_two_sheets_of_dates_are_asked_about(tmp_path):
    rows = [["day"], *([day] for day in DAYS)]
    file = workbook(tmp_path / "log.xlsx", old=rows[:3], new=rows)
    with pytest.raises(rs.Refusal, match="'old!day', 'new!day'"):
        read(file)
    assert read(file, column="new!day") == DAYS


def test_a_column_that_a_spreadsheet_has_half_converted_is_refused(tmp_path):
    rows = [[dt.datetime(2026, 3, 1)], ["25/01/2026"], [dt.datetime(2026, 2, 3)]]
    with pytest.raises(rs.Refusal, match=r"row 2.*swapped.*one format"):
        read(workbook(tmp_path / "log.xlsx", visits=rows))


def test_a_missing_openpyxl_is_named_and_a_csv_needs_none(tmp_path, monkeypatch):
    file = workbook(tmp_path / "log.xlsx", visits=[[day] for day in DAYS])
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(ImportError, match="pip install openpyxl"):
        read(file)
    assert read(ROWS) == DAYS


def test_a_missing_file(tmp_path):
    for path in tmp_path / "log.csv", tmp_path, "2026-01-03, " * 500:
        with pytest.raises(FileNotFoundError, match="must be a file that exists"):
            read(path)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "at least 2 dates"),
        (b"day,litres\n46025,1\n46027,2\n", "46025.*format the column as dates"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0", "Save 'log' as CSV"),
        (b"2026-01-03\n" * 1_000_000, "at most 10 MB, got 11.0 MB"),
    ],
    ids=["empty", "counts of days", "xls", "large"],
)
def test_a_file_that_holds_no_log(tmp_path, content, message):
    (tmp_path / "log").write_bytes(content)
    with pytest.raises(rs.Refusal, match=message):
        read(tmp_path / "log")


@pytest.mark.parametrize(
    ("size", "message"), [(1, "save it as CSV"), (11_000_000, "at most 10 MB")]
)
def test_an_archive_that_is_no_workbook_or_unpacks_too_large(tmp_path, size, message):
    with zipfile.ZipFile(tmp_path / "log.ods", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("content.xml", " " * size)
    with pytest.raises(rs.Refusal, match=message):
        read(tmp_path / "log.ods")
