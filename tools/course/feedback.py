"""A student's feedback: the marks by problem, and then their work with what the tests found."""

import io
import re
import textwrap
import zipfile
from dataclasses import dataclass, field
from pathlib import Path

from matplotlib.figure import Figure
from nbconvert import HTMLExporter
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from tools import notebooks
from tools.course import download
from tools.course.autograde import grades_of, marked_notebook, total
from tools.course.cells import ADDED, ID_CELL, error_in, grade_id, is_answer, points
from tools.course.execution import what_happened
from tools.course.folder import Course
from tools.course.marks import Row, close_it_if_open
from tools.course.safe_html import without_scripts
from tools.notebooks import Cell, Notebook

_MAX_LISTED = 10
_EXPORTER = HTMLExporter(  # type: ignore[no-untyped-call]
    exclude_input_prompt=True, exclude_output_prompt=True
)


@dataclass
class _Section:
    """The cells under one heading of the set."""

    title: str
    cells: list[Cell] = field(default_factory=list)


def write(course: Course, name: str, rows: list[Row], files: dict[str, Path | None]) -> list[str]:
    """Write a page for each student, and a zip of the finished pages for Canvas or Moodle.

    Returns messages that say which students are not in the zip.
    """
    release = notebooks.read(course.notebook("release", name))
    bundle, remarks = io.BytesIO(), []
    with zipfile.ZipFile(bundle, "w", zipfile.ZIP_DEFLATED) as archive:
        for row in rows:
            notebook = _feedback(course, name, row, release)
            html = _as_html(notebook, name)
            page = course.notebook("feedback", name, row.student).with_suffix(".html")
            notebooks.write_whole(page, html)

            if row.is_unfinished or row.owner_in_doubt:
                continue
            file = files[row.student]
            if not file or not download.system_of(file):
                archive.writestr(f"{row.student}-feedback.html", html)
            elif download.system_of(file) == "Moodle":
                # Moodle splits this at the underscores, and replaces only a page of the same name.
                owner = f"{row.name.replace('_', ' ')}_{row.number}"
                archive.writestr(f"{owner}_assignsubmission_file_{name}-feedback.html", html)
            elif data := _for_canvas(file, notebook, html):
                archive.writestr(f"{file.stem}-feedback{file.suffix}", data)
            else:
                remarks.append(f"Canvas cannot return feedback on {file.name}. Send {page}.")
    with close_it_if_open(path := course.root / "marks" / f"{name}-feedback.zip"):
        path.write_bytes(bundle.getvalue())
    remarks.append(f"Feedback: {path}")
    remarks += _left_out("their marking is not complete", [r for r in rows if r.is_unfinished])
    remarks += _left_out("it is not clear whose work it is", [r for r in rows if r.owner_in_doubt])
    return remarks


def _left_out(why: str, rows: list[Row]) -> list[str]:
    listed = ", ".join(row.student for row in rows[:_MAX_LISTED])
    more = f" and {len(rows) - _MAX_LISTED} more" if len(rows) > _MAX_LISTED else ""
    return [f"Left out of that zip, because {why}: {listed}{more}."] if rows else []


def _as_html(notebook: Notebook, name: str) -> str:
    resources = {"metadata": {"name": f"Feedback on {name}"}}
    try:
        page = _EXPORTER.from_notebook_node(notebook, resources)[0]
    except Exception:  # A student's cell can break the export, for example with a missing picture.
        notebook.cells[1:] = map(_as_plain_text, notebook.cells[1:])
        page = _EXPORTER.from_notebook_node(notebook, resources)[0]
    head, _, body = page.partition("<main>")  # nothing before this tag comes from the student
    body = without_scripts(body.rpartition("</main>")[0])
    return f"{head}<main>{body}</main>\n</body>\n</html>\n"


def _as_plain_text(cell: Cell) -> Cell:
    """A copy of the cell without its outputs and pictures."""
    if cell.cell_type == "code":
        return new_code_cell(cell.source)
    return new_markdown_cell(cell.source.replace("attachment:", ""))


def _for_canvas(file: Path, notebook: Notebook, html: str) -> str | bytes | None:
    """Canvas gives feedback the name of the student's file, so it must have the same file type."""
    if not download.upload_number(file.name):  # text or a link, to which no file is returned
        return None
    packed = io.BytesIO()
    match file.suffix.lower():
        case ".ipynb" | ".json":
            return notebooks.as_text(notebook)
        case ".html" | ".htm":
            return html
        case ".txt" | ".py" | ".md":
            return "\n\n".join(cell.source for cell in notebook.cells)
        case ".zip":
            with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
                archive.writestr("feedback.html", html)
        case ".pdf":  # A PDF is never marked, so the summary is the whole feedback.
            summary = notebook.cells[0].source.encode("latin-1", "replace").decode("latin-1")
            lines = [textwrap.fill(line, 75) for line in re.sub(r"[#*`]", "", summary).split("\n")]
            figure = Figure(figsize=(8.3, 11.7))
            figure.text(0.1, 0.92, "\n".join(lines), verticalalignment="top", parse_math=False)
            figure.savefig(packed, format="pdf")
    return packed.getvalue()


def _feedback(course: Course, name: str, row: Row, release: Notebook) -> Notebook:
    notes = "\n".join(f"- `{note.replace('`', chr(39))}`" for note in dict.fromkeys(row.notes))
    if row.auto is None:
        why = f"**You have no mark yet**, for this reason:\n\n{notes}\n\nPlease ask your teacher."
        cells = [new_markdown_cell(f"# Feedback on {name}\n\n{why}")]
    else:
        table, body = _marks_and_work(course, name, row, release)
        if row.total is None:
            verdict = "There is no total yet, because your written answer is still to be marked."
        else:
            verdict = f"Total: {row.total:g} of {row.maximum:g}"
        summary = f"# Feedback on {name}\n\n{table}\n\n**{verdict}**\n\n{notes}"
        cells = [new_markdown_cell(summary.strip()), *body]
    return new_notebook(cells=cells, metadata=release.metadata)


def _marks_and_work(
    course: Course, name: str, row: Row, release: Notebook
) -> tuple[str, list[Cell]]:
    # The marked notebook holds hidden tests and rubrics, so the questions come from the release.
    released = {grade_id(cell): cell.source for cell in release.cells if grade_id(cell)}
    opening, *problems = _sections(marked_notebook(course, name, row.student))
    table, body = ["| Problem | Mark |", "|:--|--:|"], []
    with course.gradebook() as gradebook:
        grades = grades_of(gradebook, name, row.student)
        comments = gradebook.find_submission_notebook(name, name, row.student).comments
        comment_on = {comment.name: comment.comment for comment in comments}
        for section in *problems, opening:
            names = [grade_id(cell) for cell in section.cells if points(cell)]
            heading = f"## {section.title}"
            if its_grades := [grade for grade in grades if grade.name in names]:
                score, most = total(its_grades), sum(grade.max_score for grade in its_grades)
                mark = "not marked yet" if score is None else f"{score:g} of {most:g}"
                table.append(f"| {section.title} | {mark} |")
                heading += f" ({mark})"
            body.append(new_markdown_cell(heading))
            for cell in section.cells:
                body += _shown(cell, released)
                if comment := comment_on.get(grade_id(cell)):
                    body.append(new_markdown_cell(f"**Comment:** {comment}"))
    return "\n".join(table), body


def _sections(notebook: Notebook) -> list[_Section]:
    sections = [_Section("Your inventory")]
    for cell in notebook.cells[1:] if notebook.cells[0].cell_type == "markdown" else notebook.cells:
        heading = cell.cell_type == "markdown" and re.match(r"\s*#+ (.+)", cell.source)
        if heading and not _is_students(cell):
            sections.append(_Section(heading[1]))
        sections[-1].cells.append(cell)
    return sections


def _is_students(cell: Cell) -> bool:
    return is_answer(cell) or cell.get("id", "").startswith(ADDED)


def _shown(cell: Cell, released: dict[str, str]) -> list[Cell]:
    """What the feedback shows: a student's cell in full, a question, or the result of a test."""
    if _is_students(cell) and cell.cell_type == "code":
        return [new_code_cell(cell.source, outputs=cell.outputs)]
    if cell.cell_type == "markdown":
        if _is_students(cell):
            text = f"**You wrote:**\n\n{cell.source}"
        else:
            text = re.sub(r"\A\s*#+ .+", "", released.get(grade_id(cell), "")).strip()
        pictures = cell.get("attachments", {}) if _is_students(cell) else {}
        return [new_markdown_cell(text, attachments=pictures)] if text else []
    if cell.cell_type != "code" or grade_id(cell) == ID_CELL:
        return []
    if error := error_in(cell):
        plain = error.ename == "AssertionError"
        found = (error.evalue or "A test failed.") if plain else f"The cell {what_happened(cell)}"
        return [new_markdown_cell(f"**The test found:**\n\n{_verbatim(found)}")]
    if points(cell):
        number = re.match(r'check_number\("(\w+)"[^\n]*\s*$', released.get(grade_id(cell), ""))
        verdict = f"`{number[1]}` is right" if number else "The tests passed"
        return [new_markdown_cell(f"**{verdict}.**")]
    printed = "".join(output.get("text", "") for output in cell.outputs)
    return [new_markdown_cell(_verbatim(printed))] if printed else []


def _verbatim(text: str) -> str:
    lines = [textwrap.fill(line, 80) for line in text.strip().splitlines()]
    return textwrap.indent("\n".join(lines), "    ")
