"""Write the scripts of .venv anew. Each holds the full path of its Python, which a move changes."""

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
    # For `activate`, which no job needs. Windows refuses, since this Python is running.
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", sys.prefix], capture_output=True)
