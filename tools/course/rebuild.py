"""Copy a student's work into a clean copy of the release.

nbgrader then sees only notebooks whose tests, metadata and kernel are the teacher's.
"""

import re
import textwrap
from collections import defaultdict
from copy import deepcopy
from dataclasses import dataclass, field

from nbformat import from_dict
from nbformat.v4 import new_code_cell, new_markdown_cell
from nbgrader.utils import compute_checksum, is_locked

from tools.course.cells import ADDED, ID_CELL, grade_id, is_answer, is_answer_in_words
from tools.notebooks import Cell, Notebook

_TYPED_ID = re.compile(r"""(?:^|;)[ \t]*student_id *(?:: *str *)?= *(".*?"|'.*?'|[^#;\n]*)""", re.M)


@dataclass
class Work:
    """A student's cells, by their places in the release."""

    seen: set[int] = field(default_factory=set)
    answers: dict[int, Cell] = field(default_factory=dict)
    added_after: dict[int, list[Cell]] = field(default_factory=lambda: defaultdict(list))
    notes: list[str] = field(default_factory=list)


def sort_cells(cells: list[Cell], release: Notebook) -> Work | None:
    """Match a student's cells to the release. Returns None if they are from another notebook."""
    work, here = Work(), 0
    outdated = []
    for cell in cells:
        if (place := _place_in_release(cell, release)) is None:
            if not is_locked(cell):  # an unknown locked cell is from a problem that was removed
                work.added_after[here].append(cell)
            continue
        here = max(here, place) if place in work.seen else place
        work.seen.add(place)
        slot = release.cells[place]
        if _same_text(cell, slot) or _same_text(cell, work.answers.get(place, slot)):
            continue
        if is_locked(slot):
            if typed := _typed_into(cell, release, place):
                work.added_after[place].append(typed)
                work.notes.append(f"{grade_id(slot)} was edited: the new text is shown below it")
            elif slot.cell_type == "code" or not _same_words(cell, slot):
                outdated.append(grade_id(slot))
        elif place not in work.answers:
            work.answers[place] = cell
        elif slot.cell_type == "markdown":
            work.added_after[place].append(new_markdown_cell(cell.source))
        else:
            work.added_after[here].append(cell)
            work.notes.append(f"{grade_id(slot)} has copies that differ, run from top to bottom")
    # The set-up cells do not identify the set, since every set has them.
    found = [release.cells[place] for place in work.seen]
    if not any(is_answer(slot) or slot.cell_type == "markdown" for slot in found):
        return None
    if outdated:
        listed = ", ".join(outdated)
        work.notes.append(f"differs from the release: {listed} (the current version was used)")
    answers = [slot for slot in release.cells if is_answer(slot)]
    if missing := [grade_id(slot) for slot in answers if slot not in found]:
        work.notes.append("missing cell: " + ", ".join(missing))
    return work


def rebuild(work: Work, release: Notebook) -> tuple[Notebook, str]:
    """The release with the student's answers and added cells in it, and the student's id."""
    notebook, added = deepcopy(release), deepcopy(work.added_after)
    student_id = ""
    for place, slot in enumerate(notebook.cells):
        answer = work.answers.get(place)
        slot.source = (answer or slot).source
        if grade_id(slot) == ID_CELL:
            student_id = _read_id(slot, added[place - 1], added[place])
        elif is_answer_in_words(slot):
            # An edited question that has lost its id looks like a cell added one place earlier.
            above = place - 1 if place - 1 in work.seen else place - 2
            _join_written_answer(slot, answer, added[above], added[place])
        elif is_answer(slot) and place not in work.seen:
            # The stub could overwrite an answer that the student gave in a new cell.
            slot.source = "# This cell was not in the notebook that was handed in."
    for number, cell in enumerate(cell for group in added.values() for cell in group):
        cell.id, cell.metadata = f"{ADDED}{number}", from_dict({})
    notebook.cells = [
        cell for place, slot in enumerate(notebook.cells) for cell in (slot, *added[place])
    ]
    return notebook, student_id


def _same_text(one: Cell, other: Cell) -> bool:
    return one.source.strip() == other.source.strip()


def _same_words(one: Cell, other: Cell) -> bool:
    return one.source.split() == other.source.split()


def _typed_into(cell: Cell, release: Notebook, place: int) -> Cell | None:
    """The lines that a student typed into a locked cell, as a new text cell that is never run."""
    slot = release.cells[place]
    if _same_words(cell, slot) or not _was_edited(cell, release, place):
        return None
    ours = {line.strip() for line in slot.source.splitlines()} - {""}
    text = "\n".join(line for line in cell.source.splitlines() if line.strip() not in ours)
    if slot.cell_type == "code":
        text = textwrap.indent(text, "    ")
    typed = new_markdown_cell(text.strip("\n"), attachments=cell.get("attachments", {}))
    return typed if text.strip() else None


def _was_edited(cell: Cell, release: Notebook, place: int) -> bool:
    """Did the student change this locked cell, or was it handed out with an earlier wording?"""
    slot = release.cells[place]
    if checksum := cell.metadata.nbgrader.get("checksum"):  # of the text that was handed out
        texts = cell.source, cell.source.strip()
        return checksum not in [compute_checksum(from_dict(slot | {"source": t})) for t in texts]
    # The student's editor has dropped the checksum. A rewording changes some lines, but in every
    # release a question to be answered in words ends with the same line.
    lines = slot.source.splitlines()
    asks_for_words = any(map(is_answer_in_words, release.cells[place + 1 : place + 2]))
    only_added_to = all(line in cell.source for line in lines)
    return only_added_to or (asks_for_words and not cell.source.rstrip().endswith(lines[-1]))


def _place_in_release(cell: Cell, release: Notebook) -> int | None:
    """Which of the release's cells this is. Some editors drop metadata, or ids, or both."""
    slots = release.cells
    for matches in (
        [grade_id(cell) == grade_id(slot) != "" for slot in slots],
        [cell.id == slot.get("id") for slot in slots],
        [not grade_id(cell) and _same_text(cell, slot) for slot in slots],
    ):
        if matches.count(True) == 1:
            return matches.index(True)
    return None


def _read_id(slot: Cell, above: list[Cell], below: list[Cell]) -> str:
    """Return the student's id. Its cell runs after any cell added nearby, so this id is used."""
    typed = [text for cell in (*above, slot, *below) for text in _TYPED_ID.findall(cell.source)]
    ids = [text.strip("\"'“”‘’ \t.") for text in typed]
    student_id = next((one for one in reversed(ids) if one), "")
    if re.sub("#.*", "", _TYPED_ID.sub("", slot.source)).strip():
        above.append(new_code_cell(slot.source))
    above += below
    below.clear()
    slot.source = f"student_id = {student_id!r}"
    return student_id


def _join_written_answer(
    slot: Cell, answer: Cell | None, above: list[Cell], below: list[Cell]
) -> None:
    """Add the text of neighbouring new cells to a written answer, so that the teacher sees it."""
    nearby = [cell for cell in (*above, answer, *below) if cell and cell.source.strip()]
    # A new cell is code unless its author changes that, so the only answer may be in one.
    parts = [cell for cell in nearby if cell is answer or cell.cell_type == "markdown"] or nearby
    for group in above, below:
        group[:] = [cell for cell in group if cell.cell_type != "markdown"]
    if parts:
        slot.source = "\n\n".join(cell.source for cell in parts)
    if pictures := {k: v for cell in parts for k, v in cell.get("attachments", {}).items()}:
        slot.attachments = pictures
