"""The project's jobs, which run with or without make. `python make.py help` lists them.

This file and tools/install.py use only the standard library, and only the syntax of Python 3.6,
so that an old Python can still print which version is needed.
"""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Callable
from inspect import signature

from tools import install
from tools.install import ROOT, run

BUILD = ROOT / "_build"
BUILT = BUILD / ".site-built"
SITE_FOLDERS = ("html", ".doctrees", "jupyter_execute")
# Variables with these names are accepted for any job, and are passed on in the environment.
SETTING = r"\w+_\w+|CHROMIUM|MPL\w+|PYTHON\w*|TMPDIR|LANG|PATH|HOME"


def _path(text: str) -> str:
    """An absolute path, since jobs run in the project's folder and some shells do not expand ~."""
    return os.path.abspath(os.path.expanduser(text))


def _delete(*names: str) -> None:
    for path in (BUILD / name for name in names):
        if path.is_dir():
            shutil.rmtree(path)
        elif path.exists():
            path.unlink()


def _update_site() -> None:
    sources = [install.READY, ROOT / "_config.yml", ROOT / "_toc.yml"]
    for folder in "chapters", "lib", "tools":
        for path in (ROOT / folder).rglob("*"):
            parts = path.relative_to(ROOT).parts
            if path.is_file() and not any(part.startswith((".", "__pycache__")) for part in parts):
                sources.append(path)
    if not BUILT.exists() or BUILT.stat().st_mtime < max(path.stat().st_mtime for path in sources):
        book()


def book() -> None:
    """Run every notebook and build the site in _build/html"""
    _delete(BUILT.name, *SITE_FOLDERS)
    jupyter_book = "from jupyter_book.cli.main import main; main()"
    run("-c", jupyter_book, "build", ".", "-W", "-n", "--keep-going", "--quiet")
    BUILT.touch()
    print("The book is at", BUILD / "html" / "index.html")


def page(ONLY: str) -> None:
    """Build one page of the site in _build/page: ONLY=5-long-run"""
    run("-m", "tools.site.preview", *ONLY.split())


def test(ONLY: str = "") -> None:
    """Update the site and run all tests, or run only one chapter's tests: [ONLY=5-long-run]"""
    if ONLY.split():
        run("-m", "tests.one_chapter", *ONLY.split())
        return
    _update_site()
    workers = "-n auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder"
    run("-m", "pytest", *workers.split())


def lab() -> None:
    """Open the chapters in JupyterLab"""
    run("-m", "jupyterlab", "--allow-root", "chapters/index.ipynb")


def refresh(ONLY: str = "") -> None:
    """Run the notebooks and store their outputs: [ONLY=2-level]"""
    run("-m", "tools.notebooks", *ONLY.split())


def figures(ONLY: str = "", WITH: str = "", MATPLOTLIBRC: str = "") -> None:
    """Draw figures in _build/figures: [ONLY=ringing] [WITH="capacity=30"] [MATPLOTLIBRC=file]"""
    options = ["--with", WITH] if WITH else []
    style = {}
    if MATPLOTLIBRC:
        style["MATPLOTLIBRC"] = _path(MATPLOTLIBRC)
        if not os.path.exists(style["MATPLOTLIBRC"]):  # Matplotlib would silently ignore it
            sys.exit(f"MATPLOTLIBRC must be a file that exists, got {MATPLOTLIBRC!r}")
    run("-m", "tools.site.figures", *ONLY.split(), *options, **style)


def pdf() -> None:
    """Print the book to _build/restock.pdf (needs Chromium)"""
    _update_site()
    run("-m", "tools.site.pdf")


def handouts() -> None:
    """Write student and teacher notebooks to _build/handouts"""
    run("-m", "tools.course.handouts")


def course(DIR: str) -> None:
    """Set up a course folder with the homework: DIR=path"""
    run("-m", "tools.course.create", _path(DIR))


def grade(
    DIR: str, SET: str, FROM: str = "", SHEET: str = "", COLUMN: str = "", RESCALE: str = ""
) -> None:
    """Mark homework: DIR=path SET=hw1 [FROM=work.zip] [SHEET=a.csv] [COLUMN=name] [RESCALE=yes]"""
    options = []
    if FROM:
        options += ["--from", _path(FROM)]
    if SHEET:
        options += ["--sheet", _path(SHEET)]
    if COLUMN:
        options += [f"--column={COLUMN}"]  # one argument, since a name may start with a dash
    if RESCALE.lower() == "yes":
        options += ["--rescale"]
    elif RESCALE.lower() not in ("", "no"):
        sys.exit(f"RESCALE must be yes or no, got {RESCALE!r}")
    run("-m", "tools.course.grade", _path(DIR), SET, *options)


def formgrader(DIR: str) -> None:
    """Open a course in JupyterLab, to edit homework and mark written answers: DIR=path"""
    run("-m", "tools.course.formgrader", _path(DIR))


def lint() -> None:
    """Run ruff on everything and mypy on the source"""
    run("-m", "ruff", "check", ".")
    run("-m", "ruff", "format", "--check", ".")
    run("-m", "mypy")


def bench() -> None:
    """Measure the library's speed against its targets"""
    run("-m", "tests.benchmarks")


def lock() -> None:
    """Update the pinned versions in requirements.txt from pyproject.toml"""
    run("-m", "tools.lock")


def clean() -> None:
    """Delete what was built, except the handouts"""
    _delete(BUILT.name, *SITE_FOLDERS, "page", "figures", "restock.pdf")


def help() -> None:
    """List the jobs"""
    for name, job in JOBS.items():
        print(f"  {install.COMMAND} {name:10} {job.__doc__}")


JOBS: "dict[str, Callable[..., None]]" = {
    job.__name__: job
    for job in (
        *(help, book, page, test, lab, refresh, figures, pdf, handouts, course, grade),
        *(formgrader, lint, bench, lock, clean),
    )
}


def _arguments(name: str, given: "dict[str, str]") -> "dict[str, str]":
    """A job's variables. As with make, any that are not given are read from the environment."""
    found = {}
    for variable, parameter in signature(JOBS[name]).parameters.items():
        found[variable] = given.get(variable, os.environ.get(variable, ""))
        if not found[variable] and parameter.default is parameter.empty:
            sys.exit(f"{name} needs {variable}=...\n{name}: {JOBS[name].__doc__}")
    return found


def main(words: "list[str]") -> None:
    given = dict(word.split("=", 1) for word in words if "=" in word)
    names = ["help" if word in ("-h", "--help") else word for word in words if "=" not in word]
    if given.get("PYTHON"):
        others = [word for word in words if not word.startswith("PYTHON=")]
        python = shutil.which(os.path.expanduser(given["PYTHON"]))
        if not python:
            sys.exit(f"PYTHON must be a program that exists, got {given['PYTHON']!r}")
        os.environ["PYTHON"] = python
        sys.exit(subprocess.call([python, __file__, *others]))
    for name in names:
        if name not in JOBS:
            sys.exit(
                f"there is no job {name!r}; choose from {', '.join(JOBS)}. "
                "A value with spaces needs quotes."
            )
    known = [variable for name in names for variable in signature(JOBS[name]).parameters]
    for variable, value in given.items():
        if re.fullmatch(SETTING, variable):
            os.environ[variable] = value
        elif variable not in [*known, "ONLY"]:  # every job accepts ONLY, and may ignore it
            takes = ", ".join(known) or "no variable"
            sys.exit(f"{variable}={value} is unknown: {' '.join(names or ['help'])} takes {takes}")
    jobs = {name: _arguments(name, given) for name in names or ["help"]}
    if set(jobs) - {"help", "clean"}:
        install.leave_ascii_locale()
        install.prepare(words)
    for name, arguments in jobs.items():
        JOBS[name](**arguments)


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
