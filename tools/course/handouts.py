"""Make handouts from the chapters' exercises. As a program, write them to _build/handouts."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from tools import notebooks
from tools.course.files import START_OF_SETTINGS, write_unless_edited
from tools.notebooks import Cell, Notebook, NotebookError, tagged

POINTS = {"warm-up": 1, "core": 2, "challenge": 3}
_HEADING = re.compile(rf"### Exercise (\d+\.\d+): .+\n\n\*({'|'.join(POINTS)}), (\w+)\*", re.I)

NBGRADER_CONFIG = f"""{START_OF_SETTINGS}\
c.CourseDirectory.course_id = "restock"
# An unanswered exercise already gets 0 points, so the stub does not need to raise an error.
c.ClearSolutions.code_stub = {{"python": "# Your code here."}}
c.ExecutePreprocessor.timeout = 120
# Hide each kernel's warning about TCP. Only this machine can connect to the kernel.
c.Execute.extra_arguments = ["--IPKernelApp.log_level=ERROR", "--HistoryManager.enabled=False"]
"""
INSTRUCTIONS = """\
These are the exercises of {chapter} of *restock*. The results and figures that they cite are in \
that chapter. Run the set-up cell first. In a coding exercise, replace each `...` and run the \
check below it. To answer in words, double-click the answer cell and type."""


@dataclass
class Exercise:
    label: str
    grade: str
    kind: str
    question: str
    # The sources of the cells that follow the question; all but `explanation` are code.
    parts: dict[str, str] = field(default_factory=dict)

    @property
    def worked_code(self) -> str:
        """The solution's code, without the check that ends it."""
        return self.parts["solution"].removesuffix(self.parts["check"]).rstrip()

    @property
    def code_points(self) -> int:
        return POINTS[self.grade] if "check" in self.parts else 0

    @property
    def written_points(self) -> int:
        """A coding exercise earns one more point if it also asks for an answer in words."""
        return int("**In words:**" in self.question) if self.code_points else POINTS[self.grade]


def setup_code(chapter: Notebook) -> str:
    return "\n\n".join(cell.source for cell in chapter.cells if tagged(cell, "setup"))


def exercises_in(chapter: Notebook) -> list[Exercise]:
    found: list[Exercise] = []
    for cell in chapter.cells:
        if tagged(cell, "exercise"):
            if not (heading := _HEADING.match(cell.source)):
                raise NotebookError(
                    "an exercise must begin like '### Exercise 2.1: Title', a blank line and "
                    f"'*Warm-up, derivation*'. This one does not:\n{cell.source}"
                )
            found.append(Exercise(heading[1], heading[2].lower(), heading[3], cell.source))
        for part in ("answer", "check", "explanation", "solution"):
            if tagged(cell, part):
                found[-1].parts[part] = cell.source
    for exercise in found:
        if set(exercise.parts) - {"explanation"} not in (set(), {"answer", "check", "solution"}):
            raise NotebookError(f"exercise {exercise.label} needs answer, check and solution cells")
        if "explanation" not in exercise.parts:
            raise NotebookError(f"exercise {exercise.label} needs an explanation cell")
    return found


def _with_role(cell: Cell, name: str, *, solution: bool, points: int | None = None) -> Cell:
    cell.metadata.nbgrader = {
        "schema_version": 3,
        "grade_id": name,
        "grade": points is not None,
        "solution": solution,
        "locked": not solution,
        "task": False,
    } | ({} if points is None else {"points": points})
    return cell


def _as_solution(text: str) -> str:
    return f"### BEGIN SOLUTION\n{text}\n### END SOLUTION"


def _exercise_cells(exercise: Exercise, teacher: bool) -> list[Cell]:
    name, parts = exercise.label.replace(".", "-"), exercise.parts
    points = exercise.code_points + exercise.written_points
    worth = f", {points} point{'s' * (points > 1)}*"
    question = _HEADING.sub(lambda heading: heading[0][:-1] + worth, exercise.question)
    cells = [_with_role(new_markdown_cell(question), f"question-{name}", solution=False)]
    explanation = re.sub(r"</?details>|<summary>.*</summary>", "", parts["explanation"]).strip()
    if points := exercise.code_points:
        code = parts["answer"]
        if teacher:
            notes = [] if exercise.written_points else explanation.splitlines()
            code += "\n" + _as_solution(
                "".join(f"# {line}\n" for line in notes) + exercise.worked_code
            )
        cells += [
            _with_role(new_code_cell(code), f"answer-{name}", solution=True),
            _with_role(
                new_code_cell(parts["check"]), f"check-{name}", solution=False, points=points
            ),
        ]
    if points := exercise.written_points:
        written = new_markdown_cell(_as_solution(explanation) if teacher else "YOUR ANSWER HERE")
        cells.append(_with_role(written, f"words-{name}", solution=True, points=points))
    return cells


def handout(chapter: Notebook, *, teacher: bool, name: str = "index") -> Notebook:
    """The set-up, questions and checks; for a teacher, with the solutions marked for nbgrader."""
    title = notebooks.title(chapter)
    link = f"[Chapter {title.partition('.')[0]}](../chapters/{name}.ipynb)"
    cells = [
        new_markdown_cell(f"# {title}: exercises\n\n{INSTRUCTIONS.format(chapter=link)}"),
        _with_role(new_code_cell(setup_code(chapter)), "setup", solution=False),
        *(cell for one in exercises_in(chapter) for cell in _exercise_cells(one, teacher)),
    ]
    for index, cell in enumerate(cells):
        cell.id = f"cell-{index}"  # not random, so that an unchanged handout keeps its bytes
        if "nbgrader" in cell.metadata and not teacher:  # Jupyter itself uses only these two keys
            cell.metadata.update(deletable=False, editable=cell.metadata.nbgrader["solution"])
    return new_notebook(cells=cells, metadata=chapter.metadata)


def handouts(*, teacher: bool) -> dict[str, str]:
    """The text of each handout, by its chapter's name."""
    chapters = {path.stem: notebooks.read(path) for path in notebooks.chapters()}
    return {
        name: notebooks.as_text(handout(chapter, teacher=teacher, name=name))
        for name, chapter in chapters.items()
        if exercises_in(chapter)
    }


def write(folder: Path) -> list[Path]:
    """Write the course folder. Files that differ from what was last written are kept and listed."""
    files = {"nbgrader_config.py": NBGRADER_CONFIG}
    files |= {f"student/{name}.ipynb": text for name, text in handouts(teacher=False).items()}
    files |= {f"source/{name}/{name}.ipynb": text for name, text in handouts(teacher=True).items()}
    return [folder / name for name in files if not write_unless_edited(folder, name, files[name])]


if __name__ == "__main__":
    target = notebooks.ROOT / "_build" / "handouts"
    for edited in write(target):
        print(f"kept {edited}: it has been edited. Move it away to get a fresh copy.")
    print(f"handouts are in {target}")
