"""Run the project's commands, and read what they leave behind."""

import os
import subprocess
import sys
import sysconfig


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


def build_book(folder, **environment):
    jupyter_book = "from jupyter_book.cli.main import main; main()"
    python("-c", jupyter_book, "build", ".", "-W", "-n", "--keep-going", cwd=folder, **environment)


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {p.relative_to(folder): p.read_bytes() for p in files if "__pycache__" not in p.parts}
