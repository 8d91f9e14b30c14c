"""The stored chapters, and a way to run the project's commands."""

import os
import subprocess
import sys
import sysconfig

from tools import handouts, notebooks

ROOT = notebooks.ROOT
CHAPTERS = {path.stem: notebooks.read(path) for path in notebooks.chapters()}
EXERCISES = {name: found for name, nb in CHAPTERS.items() if (found := handouts.exercises_in(nb))}


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def python(*arguments, cwd, check=True, **environment):
    """Run this Python as if its environment were activated, and return all that it printed."""
    environment["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    done = subprocess.run(
        [sys.executable, *map(str, arguments)],
        cwd=cwd,
        env=os.environ | {"PYTHONUTF8": "1"} | {k: str(v) for k, v in environment.items()},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    assert not (check and done.returncode), done.stdout
    return done.stdout
