"""Choose and read the notebook that a student handed in."""

import json
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from nbformat import from_dict
from nbformat.v4 import new_code_cell, new_markdown_cell

from restock.exercises.homework import BLANK_ID, plain_id
from tools.course.download import entries_in, handed_in
from tools.course.files import digest
from tools.course.folder import CourseError
from tools.course.rebuild import rebuild, sort_cells
from tools.notebooks import Cell, Notebook

_SHOWN_ID = re.compile(rf"^(?:The inventory of (.*):|{re.escape(BLANK_ID)})$", re.M)


@dataclass
class Submission:
    file: Path | None = None
    notebook: Notebook = None
    student_id: str = ""
    notes: list[str] = field(default_factory=list)
    digest: str = ""


@dataclass
class _Candidate:
    file: Path
    name: str
    data: bytes
    zipped: bool = False


def collect(folder: Path, release: Notebook) -> Submission:
    """Choose the notebook with the most answers in a student's folder. In a tie, the newest."""
    files = handed_in(folder)
    notes: list[str] = []
    candidates = [one for file in files for one in _opened(file, notes) if _may_be_notebook(one)]
    usable, others = [], []
    for one in candidates:
        try:
            raw_cells = json.loads(_decode(one, notes))["cells"]
            work = sort_cells(_bare_cells(raw_cells), release)
            shown_id = _id_in_saved_output(raw_cells)
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            notes.append(f"damaged file: {one.name} cannot be read as a notebook")
            continue
        if work:
            usable.append((one, work, shown_id))
        else:
            others.append(one)
    # A zip of the student's whole folder has the book's notebooks in it too.
    wrong = [one.name for one in others if not (one.zipped and usable)]
    notes += [f"wrong file: {name} is not this set" for name in wrong]
    if not candidates:
        notes.append("no notebook among: " + (", ".join(path.name for path in files) or "no files"))
    if not usable:
        return Submission(notes=notes)

    chosen, work, shown_id = max(usable, key=lambda found: len(found[1].answers))
    if (count := len(candidates) - len(others) + len(wrong)) > 1:
        notes.append(f"{count} files: marked {chosen.name}")
    if re.search(r"(^|_)LATE_", chosen.file.name):
        notes.append("late, says Canvas")
    notebook, student_id = rebuild(work, release)
    if shown_id not in (None, plain_id(student_id)):
        whose = f"the id {shown_id}" if shown_id else "a blank id"
        notes.append(f"id changed after the work: the saved output shows the inventory of {whose}")
    return Submission(chosen.file, notebook, student_id, notes + work.notes, digest(chosen.data))


def _opened(file: Path, notes: list[str]) -> Iterator[_Candidate]:
    """The file itself, or what is in it if it is a zip, the newest first."""
    try:
        if not zipfile.is_zipfile(file):
            yield _Candidate(file, file.name, file.read_bytes())
            return
        with entries_in(file) as entries:
            for entry in reversed(entries):
                yield _Candidate(file, f"{file.name}/{entry.path}", entry.read(), zipped=True)
    except (CourseError, OSError) as error:
        notes.append(f"damaged file: {file.name}, {error}")


def _may_be_notebook(candidate: _Candidate) -> bool:
    if candidate.name.lower().endswith(".ipynb"):
        return True
    text = candidate.data.decode(json.detect_encoding(candidate.data), errors="replace")
    return text.lstrip().startswith("{") and '"cells"' in text


def _decode(candidate: _Candidate, notes: list[str]) -> str:
    try:
        return candidate.data.decode(json.detect_encoding(candidate.data))
    except UnicodeError:
        notes.append(f"{candidate.name} is not in Unicode, so its accents may be wrong")
        return candidate.data.decode("cp1252", errors="replace")


def _id_in_saved_output(raw_cells: list[Cell]) -> str | None:
    """The id of the inventory that the student last saw, or None if no output shows it."""
    outputs = [output for raw in raw_cells for output in raw.get("outputs") or ()]
    printed = "\n".join("".join(output.get("text", "")) for output in outputs)
    shown = _SHOWN_ID.findall(printed.replace("\r", ""))
    return shown[-1] if shown else None


def _bare_cells(raw_cells: list[Cell]) -> list[Cell]:
    """The cells, with no outputs and only the metadata that identifies them."""
    cells = []
    for raw in raw_cells:
        source = re.sub(r"\r\n?", "\n", "".join(raw["source"])).encode(errors="replace").decode()
        # Formgrader's feedback would mistake these for the teacher's markers.
        source = re.sub("(BEGIN|END) (HIDDEN TESTS|MARK SCHEME)", lambda m: m[0].lower(), source)
        cell = new_code_cell(source) if raw["cell_type"] == "code" else new_markdown_cell(source)
        cell.id = str(raw.get("id"))
        given = (raw.get("metadata") or {}).get("nbgrader") or {}
        keys = "grade_id", "locked", "checksum"
        cell.metadata.nbgrader = {key: given.get(key) or "" for key in keys}
        if cell.cell_type == "markdown" and raw.get("attachments"):
            cell.attachments = from_dict(dict(raw["attachments"]))
        cells.append(cell)
    return cells
