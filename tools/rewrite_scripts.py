"""Rewrite the scripts in .venv after the project has moved. Each contains the path of Python."""

import subprocess
import sys
import sysconfig
from importlib.metadata import entry_points

from pip._vendor.distlib.scripts import ScriptMaker

if __name__ == "__main__":
    maker = ScriptMaker(None, sysconfig.get_path("scripts"))
    maker.clobber = True
    maker.variants = {""}  # no second copy with Python's version in its name
    for script in entry_points(group="console_scripts"):
        maker.make(f"{script.name} = {script.module}:{script.attr}")
    # Update `activate`, which no job needs. This fails on Windows, because this Python is running.
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", sys.prefix], capture_output=True)
