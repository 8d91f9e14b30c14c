"""A course folder: where things are in it, and how nbgrader is run on it."""

import io
import logging
import re
import shutil
import sys
import warnings
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from copy import deepcopy
from datetime import date
from logging.handlers import BufferingHandler
from pathlib import Path
from typing import Any

from nbgrader.api import Gradebook
from nbgrader.converters import GenerateAssignment, NbGraderException
from nbgrader.coursedir import CourseDirectory
from traitlets.config import Config

from tools.course.files import START_OF_SETTINGS, digest
from tools.notebooks import ROOT, Notebook

SETTINGS = """\
c.CourseDirectory.course_id = "{name}"

# The time limit for one cell, in seconds.
c.ExecutePreprocessor.timeout = 30

# A warning from a student's code loses no marks, so a test must fail by raising an error.
c.IgnorePattern.enabled = True
c.IgnorePattern.pattern = "(?s)."

# Formgrader's own feedback shows a hidden test's message, but not its code.
c.Execute.extra_arguments = ["--InteractiveShell.xmode=Minimal", "--HistoryManager.enabled=False"]
c.GenerateFeedback.preprocessors = [
    "nbgrader.preprocessors.GetGrades",
    "nbgrader.preprocessors.ClearHiddenTests",
    "nbgrader.preprocessors.ClearMarkScheme",
    "nbconvert.preprocessors.CSSHTMLHeaderPreprocessor",
]
"""


class CourseError(Exception):
    """A problem that the teacher can fix. The message says how."""


class Course:
    def __init__(self, folder: str | Path, *, create: bool = False) -> None:
        self.root = _require_outside_checkout(folder)
        self.settings = self.root / "nbgrader_config.py"
        name = re.sub(r"\W+", "-", f"{self.root.name} {date.today().year}").strip("-")
        defaults = START_OF_SETTINGS + SETTINGS.format(name=name)
        if not self.settings.exists():
            if not create:
                raise CourseError(f"DIR is {self.root}, which is not a course: run make course.")
            self.root.mkdir(parents=True, exist_ok=True)
            self.settings.write_text(defaults, encoding="utf-8")
        self.config = Config()
        scope = {"c": self.config, "get_config": lambda: self.config, "__file__": self.settings}
        try:
            for text in defaults, self.settings.read_bytes():
                exec(text, scope)
        except Exception as error:
            raise CourseError(f"{self.settings} has a mistake: {error!r}") from None
        if self.config.Execute.get("timeout") == 30:
            del self.config.Execute["timeout"]  # An older course's line would overrule a new limit.
        self.config.CourseDirectory.root = str(self.root)
        self.name: str = self.config.CourseDirectory.course_id
        self.layout = CourseDirectory(config=self.config)
        if self.layout.directory_structure != CourseDirectory().directory_structure:
            raise CourseError(
                f"{self.settings} sets directory_structure, which is not supported. Remove it."
            )
        self.db_url: str = self.layout.db_url

    def sets(self) -> list[str]:
        folders = self.folder("source").glob("*")
        return sorted(path.name for path in folders if self.notebook("source", path.name).exists())

    def folder(self, step: str) -> Path:
        """Where nbgrader's settings put a step such as "release" or "autograded"."""
        return self.root / getattr(self.layout, f"{step}_directory")

    def notebook(self, step: str, name: str, student: str = "") -> Path:
        return self.folder(step) / student / name / f"{name}.ipynb"

    @contextmanager
    def gradebook(self) -> Iterator[Gradebook]:
        with _without_warnings(), Gradebook(self.db_url, self.name) as gradebook:
            yield gradebook

    def fingerprint(self, name: str) -> str:
        """A digest that changes whenever the teacher changes the set or the settings."""
        sources = sorted(
            path for path in (self.folder("source") / name).iterdir() if path.is_file()
        )
        return digest(*(path.read_bytes() for path in [self.settings, *sources]))

    def copy_data_files(self, name: str, folder: str | Path) -> None:
        """Copy any other files that the teacher keeps in the folder of the set's notebook."""
        skipped = shutil.ignore_patterns("*.ipynb", ".ipynb_checkpoints", "__pycache__")
        for path in filter(Path.is_file, Path(folder).rglob("*")):
            path.chmod(0o644)  # nbgrader makes its files read-only, which would block the copy
        shutil.copytree(self.folder("source") / name, folder, ignore=skipped, dirs_exist_ok=True)

    def apply(self, notebook: Notebook, resources: dict[str, Any], *steps: type) -> None:
        """Apply these nbgrader preprocessors to a notebook, with the course's settings."""
        silent = logging.Logger("nbgrader", logging.CRITICAL)
        with _without_warnings():
            for step in steps:
                step(config=self.config, log=silent)(notebook, resources)

    def generate_release(self, name: str, **changes: dict[str, object]) -> None:
        """Run nbgrader's generate_assignment. `changes` override settings."""
        config = deepcopy(self.config)
        config.merge(Config(changes))
        folders = CourseDirectory(config=config, assignment_id=name, notebook_id=name)
        log, errors = logging.Logger("nbgrader", logging.ERROR), BufferingHandler(sys.maxsize)
        log.addHandler(errors)
        try:
            with _without_warnings():
                GenerateAssignment(coursedir=folders, config=config, log=log, force=True).start()
        except NbGraderException as error:
            # nbgrader's exception only points to its log, where a traceback ends with the cause.
            texts = [record.getMessage() for record in errors.buffer]
            causes = re.findall(r"^[\w.]+(?:Error|Entry): (.+)", "\n".join(texts), re.M)
            raise CourseError(causes[0] if causes else str(error)) from None


def _without_warnings() -> AbstractContextManager[None]:
    """Hide the warnings of nbgrader's dependencies, which a teacher cannot act on."""
    return warnings.catch_warnings(action="ignore")


def _require_outside_checkout(folder: str | Path) -> Path:
    if not str(folder):
        raise CourseError("DIR is empty: name the course folder, as in DIR=../inventory.")
    root = Path(folder).expanduser().resolve()
    if root.is_relative_to(ROOT):
        raise CourseError(
            f"DIR is {root}, inside the checkout, where git could delete or publish the marks. "
            "Choose a folder outside it, as in DIR=../inventory."
        )
    if re.search(r"[\[*?%]", str(root)):
        raise CourseError(f"DIR is {root}, but nbgrader needs a path without [, *, ? or %.")
    return root


@contextmanager
def command_line() -> Iterator[None]:
    """Replace characters that the terminal cannot print, and report errors without a traceback."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace", line_buffering=True)
    try:
        yield
    except (CourseError, OSError) as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit("Stopped. Run the same command again to continue.")
