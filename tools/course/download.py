"""Unpack a bulk download from Canvas or Moodle into a course's `submitted` folder."""

import itertools
import os
import re
import sys
import time
import unicodedata
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from tools.course.files import digest
from tools.course.folder import CourseError

MAX_MEGABYTES, MAX_FILES = 500, 10_000
NO_GROUPS = (
    "Groups cannot be marked: each student has their own inventory, and Moodle labels a group's "
    "work with the group's number, which may also be a student's number. Switch off 'Students "
    "submit in groups', and ask each student to hand in their own notebook."
)
_MAX_NAME_LENGTH = 80  # leaves 90 of the 260 characters of a Windows path for the course folder

# Ana Ruiz_1234_assignsubmission_file/hw1.ipynb, with "_" or "_/" for the slash in some versions
_MOODLE = re.compile(r"(?:^|/)(?P<name>[^/]+?)_(?P<number>\d+)_assignsubmission_.+")
# ruizana_LATE_1234_98765_hw1-1.ipynb, or anon_x7Kq2_98765_hw1.ipynb under anonymous marking
_CANVAS = re.compile(
    r"(?:^|/)(?:(?:LATE|late)_)?(?P<name>[^/]*?)(?:_LATE|_late)?"
    r"_(?P<number>\d+|(?<=anon_)[^\W_]+)_(?:(?P<upload>\d+)_[^/]+|(?:text|link)\.html)$"
)
_SYSTEM_FILES = re.compile(r"(^|/)(__MACOSX/|\.ipynb_checkpoints/|\._|\.DS_Store$|Thumbs\.db$)|/$")


@dataclass
class Entry:
    """A file in a zip or a folder."""

    path: str
    size: int
    saved: tuple[int, ...]  # the date and time
    read: Callable[[], bytes]


def unpack(
    download: Path, submitted: Path, name: str, holds_set: Callable[[Path], bool] = Path.is_dir
) -> list[str]:
    """Give each student a folder, and return messages for the teacher.

    Nothing is stored unless at least 10% of the students' folders pass `holds_set`. One folder is
    not enough: a few students may have handed in this set for another assignment by mistake.
    """
    try:
        with entries_in(download) as entries:
            students, strays = _by_student(entries, submitted, name)
            if any("_assignsubmission_" in stray for stray in strays):
                raise CourseError(f"which has the folder of Moodle's default group. {NO_GROUPS}")
            if not students:
                raise CourseError(
                    "in which no file is named as Canvas or Moodle names them. Save each notebook "
                    f"in {submitted / 'NAME_NUMBER' / name}, and leave out FROM."
                )
            right = sum(_would_pass(holds_set, files) for files in students.values())
            if right < len(students) / 10:
                raise CourseError(
                    f"in which {right} of {len(students)} students handed in a notebook of {name}. "
                    "Is it the download of another assignment? Nothing was changed."
                )
            remarks = [left_out(stray, submitted, name) for stray in strays]
            for student, files in students.items():
                try:
                    remarks += _store(files, submitted / student / name)
                except OSError as error:
                    remarks.append(
                        f"{student}: their files could not be saved ({error.strerror}). "
                        "If the path is too long, move the course to a shorter one."
                    )
    except CourseError as error:
        raise CourseError(f"FROM is {download}, {error}") from None
    return remarks


def left_out(file: str | Path, submitted: Path, name: str) -> str:
    return f"Left out {file}. If it is a student's, save it in {submitted / 'NAME_NUMBER' / name}."


@contextmanager
def entries_in(source: Path) -> Iterator[list[Entry]]:
    """The files of a zip or a folder, oldest first, without system files such as .DS_Store."""
    with ExitStack() as stack:
        if source.is_dir():
            files = filter(Path.is_file, sorted(source.rglob("*")))
            entries = [_folder_entry(file, source) for file in files]
        else:
            try:
                archive = stack.enter_context(zipfile.ZipFile(source))
            except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile) as error:
                raise CourseError(f"which is not a readable zip or a folder: {error}") from None
            entries = [_zip_entry(archive, member) for member in archive.infolist()]
        megabytes = sum(entry.size for entry in entries) / 1e6
        if megabytes > MAX_MEGABYTES or len(entries) > MAX_FILES:
            raise CourseError(
                f"which unpacks to {megabytes:,.0f} MB in {len(entries):,} files. "
                f"The limits are {MAX_MEGABYTES} MB and {MAX_FILES:,} files."
            )
        wanted = [entry for entry in entries if not _SYSTEM_FILES.search(entry.path)]
        yield sorted(wanted, key=lambda one: (upload_number(one.path), one.saved, len(one.path)))


def handed_in(folder: Path) -> list[Path]:
    """A student's files, the newest first."""
    files = [path for path in folder.iterdir() if path.is_file() and path.name[0] != "."]
    # Where the dates are equal, "hw1 (1).ipynb" is likely to be later than "hw1.ipynb".
    return sorted(files, key=lambda one: (one.stat().st_mtime, len(one.name), one.name))[::-1]


def number_of(student: str) -> str:
    """The system's number for a student, which ends the name of their folder."""
    return student.rpartition("_")[2] if "_" in student else ""


def system_of(file: Path) -> str:
    """The system that named the file: "Canvas", "Moodle", or an empty string."""
    found = _owner(file.name)
    if not found or found["number"] != number_of(file.parent.parent.name):
        return ""
    return "Canvas" if found.re is _CANVAS else "Moodle"


def upload_number(path: str) -> int:
    """Canvas's serial number of an upload, or 0. Canvas gives all files the download's date."""
    found = _owner(path)
    return int(found.groupdict().get("upload") or 0) if found else 0


def _owner(path: str) -> re.Match[str] | None:
    """Match the start of a file name, which the system writes. The student chooses the rest."""
    matches = filter(None, [_MOODLE.search(path), _CANVAS.search(path)])
    return min(matches, key=lambda found: found.start("number"), default=None)


def _by_student(
    entries: list[Entry], submitted: Path, name: str
) -> tuple[dict[str, dict[str, Entry]], list[str]]:
    """Group files by student. A known number keeps its folder: the newest one that has this set."""
    folders = sorted(submitted.glob("*/*/"), key=lambda at: (at.name == name, at.stat().st_mtime))
    known = {number_of(folder.parent.name): folder.parent.name for folder in folders}
    students: dict[str, dict[str, Entry]] = defaultdict(dict)
    strays = []
    for entry in entries:
        if not (found := _owner(entry.path)):
            strays.append(entry.path)
            continue
        named_now = safe_name(f"{found['name'][:50]}_{found['number']}")
        student = known.setdefault(found["number"], named_now)
        file = found[0].lstrip("/")
        if student != named_now:
            file = file.replace(found["name"], student.rpartition("_")[0], 1)
        file = safe_name(file)
        while file.casefold() in map(str.casefold, students[student]):
            file = "{}+{}".format(*os.path.splitext(file))
        students[student][file] = entry
    return students, strays


def _folder_entry(file: Path, folder: Path) -> Entry:
    path = unicodedata.normalize("NFC", file.relative_to(folder).as_posix())
    status = file.stat()
    return Entry(path, status.st_size, time.localtime(status.st_mtime)[:6], file.read_bytes)


def _zip_entry(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Entry:
    def read() -> bytes:
        try:
            with archive.open(member) as file:
                return file.read(member.file_size)  # at most the declared size
        except Exception:  # each kind of compression has its own errors
            return b""  # it will be noted as damaged

    path = member.filename
    if not member.flag_bits & 0x800:  # many programs write UTF-8 without saying so
        with suppress(UnicodeError):
            path = path.encode("cp437").decode("utf-8")
    path = unicodedata.normalize("NFC", path).replace("\\", "/")
    return Entry(path, member.file_size, member.date_time, read)


def safe_name(text: str) -> str:
    """A file name that every operating system allows, and that cannot point to another folder."""
    system = sys.getfilesystemencoding()  # a Latin-1 locale cannot encode Chinese, for example
    name = re.sub(r"_?/", "_", text).encode(system, "backslashreplace").decode(system)
    name = re.sub(r'[\x00-\x1f<>:"|?*#%\\]', "-", name).strip(". ")
    while len(name.encode()) > 200:
        name = name[:-21] + name[-20:]
    return name


def _shortened(file: str) -> str:
    """Shorten a name, but keep the system's prefix and the suffix. A digest keeps it unique."""
    if len(file) <= _MAX_NAME_LENGTH:
        return file
    stem, suffix = os.path.splitext(file)
    split = found.end("name") if (found := _owner(file)) else 0
    return f"{stem[:split][:20]}{stem[split:][:48]}~{digest(file.encode())[:4]}{suffix[:7]}"


def _would_pass(test: Callable[[Path], bool], entries: dict[str, Entry]) -> bool:
    with TemporaryDirectory() as folder:
        _store(entries, Path(folder))
        return test(Path(folder))


def _store(entries: dict[str, Entry], folder: Path) -> list[str]:
    """Store new files, and move old ones to a subfolder. A repeated download changes nothing."""
    files = {name: entry.read() for name, entry in entries.items()}
    record = folder / ".unpacked"
    history = record.read_text(encoding="utf-8").split() if record.exists() else []
    version = digest(repr(sorted(files.items())).encode())
    if version in history[-1:]:
        return []
    folder.mkdir(parents=True, exist_ok=True)
    student = folder.parent.name
    uploads = [upload_number(path.name) for path in handed_in(folder) if system_of(path)]
    if 0 < max(map(upload_number, files)) < max(uploads, default=0):
        return [f"{student}: a previous download had a later upload, so that one was marked."]
    earlier = next(p for n in itertools.count(1) if not (p := folder / f"earlier-{n}").exists())
    for old in [path for path in folder.iterdir() if path.is_file() and path != record]:
        earlier.mkdir(exist_ok=True)
        old.rename(earlier / old.name)
    now = time.time()
    for age, (name, data) in enumerate(reversed(files.items())):
        path = folder / _shortened(name)
        path.write_bytes(data)
        saved = now - 2 * age  # some disks keep times only to two seconds
        os.utime(path, (saved, saved))
    record.write_text("\n".join([*history, version, ""]), encoding="utf-8")
    if version in history:  # in Moodle, this is either a resubmission or an old download
        return [f"{student}: these files match an earlier submission. Is this the latest download?"]
    return []
