"""Bulk downloads, named as Canvas and Moodle name them."""

import os
import sys
import unicodedata
import zipfile
from datetime import datetime

import pytest

from tests.commands import contents
from tests.course.students import zipped
from tools.course import download
from tools.course.folder import CourseError

UTF8 = sys.getfilesystemencoding() == "utf-8"


@pytest.fixture
def submitted(tmp_path):
    return tmp_path / "course" / "submitted"


def unpack(submitted, files):
    return download.unpack(zipped(submitted.parent.parent / "d.zip", files), submitted, "hw1")


def stored(submitted):
    """By student, the contents of their present files."""
    folders = submitted.glob("*/hw1")
    return {f.parent.name: sorted(p.read_bytes() for p in f.glob("[!.]*.*")) for f in folders}


@pytest.mark.parametrize(
    ("entry", "student"),
    [
        ("ruizana_12_345_hw1.ipynb", "ruizana_12"),
        ("ruizana_LATE_12_345_hw1-1.ipynb", "ruizana_12"),
        ("ruizana_12_345_hw_1_2026_final.ipynb", "ruizana_12"),
        ("submissions/núñez_jr_12_345_hw1 (1).ipynb", "núñez_jr_12"),
        (unicodedata.normalize("NFD", "núñez_12_345_hw1.ipynb"), "núñez_12"),
        ("ruizana_12_text.html", "ruizana_12"),
        ("ruizana_12_345_Bo Li_22_assignsubmission_file_hw1.ipynb", "ruizana_12"),
        ("Ana [x]_12_assignsubmission_file/libo_22_345_hw1.ipynb", "Ana [x]_12"),
        ("anon_x7Kq2_345_hw1.ipynb", "anon_x7Kq2"),
        ("LATE_anon_x7Kq2_345_hw1.ipynb", "anon_x7Kq2"),
        ("Ana Ruiz_12_assignsubmission_file/hw1.ipynb", "Ana Ruiz_12"),
        ("Ana Ruiz_12_assignsubmission_file_/work/hw1.ipynb", "Ana Ruiz_12"),
        ("Ana Ruiz_12_assignsubmission_file_hw_1_2_3.ipynb", "Ana Ruiz_12"),
        (
            "set 1\\王芳_12_assignsubmission_file\\hw1.ipynb",
            "王芳_12" if UTF8 else "-u738b-u82b3_12",
        ),
        ('A "B" C?_12_assignsubmission_file/' + "é" * 300 + ".ipynb", "A -B- C-_12"),
    ],
)
def test_each_file_reaches_its_student(submitted, entry, student):
    litter = [f"__MACOSX/._{entry}", ".DS_Store", "x/", "a_1_assignsubmission_file/.DS_Store"]
    assert unpack(submitted, {entry: b"work"} | dict.fromkeys(litter, b"")) == []
    assert stored(submitted) == {student: [b"work"]}


def test_accents_survive_a_zip_that_does_not_declare_them(submitted, tmp_path):
    path = zipped(tmp_path / "d.zip", {"josXX_1_2_hw1.ipynb": b"work"})
    path.write_bytes(path.read_bytes().replace(b"josXX", "josé".encode()))
    download.unpack(path, submitted, "hw1")
    assert list(stored(submitted)) == ["josé_1"]


def test_namesakes_and_files_of_one_name_stay_apart(submitted):
    names = ["A_1_assignsubmission_file/h.ipynb", "A_1_assignsubmission_file/H.ipynb"]
    unpack(submitted, {names[0]: b"1", names[1]: b"2", "A_2_assignsubmission_file/h.ipynb": b"3"})
    assert stored(submitted) == {"A_1": [b"1", b"2"], "A_2": [b"3"]}


def test_nothing_is_written_outside_the_students_folders(submitted, tmp_path):
    entries = [
        "../../a_1_2_hw1.ipynb",
        f"{tmp_path.as_posix()}/b_1_2_hw1.ipynb",
        "..\\..\\c_1_2_hw1.ipynb",
        "d_1_assignsubmission_file/../../../../source/hw1/hw1.ipynb",
        ".._1_assignsubmission_file/..",
        "../notes.ipynb",
    ]
    [remark] = unpack(submitted, dict.fromkeys(entries, b"x"))
    assert remark.startswith("Left out ../notes.ipynb.")
    written = [path.parts for path in contents(tmp_path) if path.name != "d.zip"]
    assert {(*parts[:2], parts[3], len(parts)) for parts in written} == {
        ("course", "submitted", "hw1", 5)
    }


def test_a_repair_outlasts_the_same_download_and_a_new_one_keeps_the_old_file(submitted):
    unpack(submitted, first := {"a_1_2_hw1.ipynb": b"first"})
    (submitted / "a_1/hw1/a_1_2_hw1.ipynb").write_bytes(b"repaired")
    unpack(submitted, first)
    assert stored(submitted) == {"a_1": [b"repaired"]}
    for files in {"a_LATE_1_3_hw1-1.ipynb": b"second"}, first:
        unpack(submitted, files)
        assert stored(submitted) == {"a_1": [b"second"]}
    assert (submitted / "a_1/hw1/earlier-1/a_1_2_hw1.ipynb").read_bytes() == b"repaired"


def test_an_old_canvas_download_does_not_replace_a_later_upload(submitted):
    unpack(submitted, {"a_1_10_hw1-1.ipynb": b"second"})
    [remark] = unpack(submitted, {"a_1_9_hw1.ipynb": b"first"})
    assert stored(submitted) == {"a_1": [b"second"]} and "had a later upload" in remark


def test_a_moodle_student_can_go_back_to_an_earlier_file(submitted):
    for work in b"A", b"B", b"A", b"B":
        remarks = unpack(submitted, {"Al_1_assignsubmission_file/hw1.ipynb": work})
        assert stored(submitted) == {"Al_1": [work]}
    assert remarks == [
        "Al_1: these files match an earlier submission. Is this the latest download?"
    ]


@pytest.mark.parametrize("form", ["{}_1_2_hw1.ipynb", "{}_1_assignsubmission_file/hw1.ipynb"])
def test_a_new_name_is_the_same_student(submitted, form):
    unpack(submitted, {form.format("ruiz"): b"first"})
    next(submitted.glob("*/hw1/*.ipynb")).write_bytes(b"repaired")
    unpack(submitted, {form.format("vega"): b"first"})
    assert stored(submitted) == {"ruiz_1": [b"repaired"]}
    unpack(submitted, {form.format("vega"): b"second"})
    assert stored(submitted) == {"ruiz_1": [b"second"]}


@pytest.mark.parametrize("unzipped", [False, True])
def test_the_newer_file_is_known_by_its_upload_number_or_date(submitted, tmp_path, unzipped):
    files = [
        ("a_1_100_h.ipynb", 2020, b"newer"),
        ("a_1_99_a longer name.ipynb", 2021, b"older"),
        ("B_2_assignsubmission_file/h.ipynb", 2021, b"newer"),
        ("B_2_assignsubmission_file/a longer name.ipynb", 2020, b"older"),
    ]
    folder, packed = tmp_path / "unzipped [1]", tmp_path / "d.zip"
    with zipfile.ZipFile(packed, "w") as archive:
        for name, year, data in files:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(data)
            os.utime(folder / name, (datetime(year, 1, 1).timestamp(),) * 2)
            archive.write(folder / name, name)
    assert download.unpack(folder if unzipped else packed, submitted, "hw1") == []
    for student in "a_1", "B_2":
        found = download.handed_in(submitted / student / "hw1")
        assert [path.read_bytes() for path in found] == [b"newer", b"older"]


def test_a_damaged_entry_does_not_stop_the_others(submitted, tmp_path):
    with zipfile.ZipFile(path := tmp_path / "d.zip", "w") as archive:
        archive.writestr("a_1_2_hw1.ipynb", b"first")
        archive.writestr("b_3_4_hw1.ipynb", b"second")
    path.write_bytes(path.read_bytes().replace(b"first", b"frost"))
    download.unpack(path, submitted, "hw1")
    assert stored(submitted) == {"a_1": [b""], "b_3": [b"second"]}


@pytest.mark.parametrize(
    ("form", "system"),
    [("{}_1234567_assignsubmission_file/{}", "Moodle"), ("{}_LATE_1234567_123456789_{}", "Canvas")],
)
def test_long_names_fit_windows_and_stay_apart_and_known(submitted, form, system):
    names = [form.format("Wolfe" * 14, f"{'my work ' * 9}{n}{'!' * 30}.ipynb") for n in (1, 2)]
    unpack(submitted, dict.fromkeys(names, b"first"))
    assert unpack(submitted, {name.replace("6789", "6790"): b"second" for name in names}) == []
    assert max(len(str(path)) for path in contents(submitted.parent)) + 90 < 260
    files = download.handed_in(next(submitted.glob("*/hw1")))
    assert [(download.system_of(file), file.suffix) for file in files] == [(system, ".ipynb")] * 2


def test_a_file_that_cannot_be_saved_does_not_stop_the_others(submitted):
    (submitted / "a_1/hw1/a_1_2_hw1.ipynb").mkdir(parents=True)
    [remark] = unpack(submitted, {"a_1_2_hw1.ipynb": b"first", "b_3_4_hw1.ipynb": b"second"})
    assert remark.startswith("a_1: their files could not be saved")
    assert (submitted / "b_3/hw1/b_3_4_hw1.ipynb").read_bytes() == b"second"


def test_moodles_default_group_gives_away_a_download_of_groups(submitted):
    folders = "Team A_1_assignsubmission_file", "Default group_assignsubmission_file"
    with pytest.raises(CourseError, match="Groups cannot be marked"):
        unpack(submitted, {f"{folder}/hw1.ipynb": b"work" for folder in folders})
    assert not submitted.exists()


def test_what_is_too_large_or_no_download_is_refused_whole(submitted, tmp_path, monkeypatch):
    with pytest.raises(CourseError, match=r"in 10,001 files\. The limits are 500 MB and 10,000"):
        unpack(submitted, {f"a_1_{n}_h.ipynb": b"" for n in range(10_001)})
    monkeypatch.setattr(download, "MAX_MEGABYTES", 1)
    with pytest.raises(CourseError, match="unpacks to 2 MB"):
        unpack(submitted, {"a_1_2_hw1.ipynb": bytes(2_000_000)})
    with pytest.raises(CourseError, match="no file is named as Canvas or Moodle"):
        unpack(submitted, {"hw1.ipynb": b""})
    (tmp_path / "text.zip").write_bytes(b"text")
    for name in "text.zip", "absent.zip":
        with pytest.raises(CourseError, match="not a readable zip"):
            download.unpack(tmp_path / name, submitted, "hw1")
    assert not submitted.exists()
