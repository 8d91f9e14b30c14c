"""What the library imports, and in which direction."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import pytest

import restock

PACKAGE = Path(restock.__file__).parent
# A module may import only from the layers before its own.
LAYERS = [
    {"errors"},
    {"model", "law"},
    {"patterns", "tail"},
    {"transient", "passage", "equilibrium"},
    {"interval", "cost"},
    {"policy"},
]


def imports(path):
    """The dotted names of all that a file imports."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def reached(module):
    """The library's modules that this one needs, directly or not."""
    names = imports(PACKAGE / f"{module.replace('.', '/')}.py")
    found = (re.match(r"restock\.((_\w+\.)?\w+)", name) for name in names)
    direct = {match[1] for match in found if match}
    return direct.union(*map(reached, direct))


def test_importing_the_library_does_not_import_matplotlib():
    code = "import sys, restock; sys.exit('matplotlib' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize("layer", range(len(LAYERS)))
def test_imports_run_one_way(layer):
    for module in LAYERS[layer]:
        public = {name for name in reached(module) if not name.startswith("_")}
        assert public <= set().union(*LAYERS[:layer]), module


def test_the_simulator_knows_no_formula():
    assert not reached("simulation") & set().union(*LAYERS[2:])


def test_the_library_needs_only_its_declared_dependencies():
    needed = {name.split(".")[0] for path in PACKAGE.rglob("*.py") for name in imports(path)}
    allowed = {"restock", "numpy", "scipy", "matplotlib", "cycler"}  # matplotlib brings cycler
    allowed.add("openpyxl")  # only for a workbook, and named if it is missing
    assert needed - sys.stdlib_module_names <= allowed
