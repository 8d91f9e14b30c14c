"""What nbval leaves unchecked in a notebook, and proof that the checks bite."""

import ast
import copy
import re
import shutil
import sys

import pytest

from tests.book.chapters import CHAPTERS, ROOT, code_cells
from tests.commands import python
from tools.notebooks import tagged

every_chapter = pytest.mark.parametrize("name", CHAPTERS)


def require_run(notebook):
    """nbval compares nothing in a cell that has no execution count."""
    counts = [cell.execution_count for cell in code_cells(notebook)]
    assert counts and counts == list(range(1, len(counts) + 1)), "not run in order: make refresh"


def test_every_notebook_is_in_the_book():
    assert {path.stem for path in (ROOT / "chapters").glob("*.ipynb")} == set(CHAPTERS), (
        "list each notebook of chapters/ in _toc.yml"
    )


@every_chapter
def test_notebook_was_run_from_top_to_bottom(name):
    require_run(CHAPTERS[name])


@pytest.mark.parametrize("cleared", [slice(None), slice(-1, None)], ids=["all", "last"])
def test_cells_that_were_never_run_are_caught(cleared):
    notebook = copy.deepcopy(CHAPTERS["1-model"])
    for cell in code_cells(notebook)[cleared]:
        cell.execution_count, cell.outputs = None, []
    with pytest.raises(AssertionError, match="make refresh"):
        require_run(notebook)


@every_chapter
def test_no_cell_is_excused_from_nbval(name):
    for cell in code_cells(CHAPTERS[name]):
        assert not re.search("nbval|raises-exception", f"{cell.source}{cell.metadata}", re.I), (
            "excuse no cell from nbval: seed it and round what it prints, or use `or_say_why`"
        )


BROKEN_FORMULAS = """
waiting_probability = lambda model, s, right=waiting_probability: right(model, s * 1.01)
renewal_density = lambda model, t, right=renewal_density: right(model, t * 1.0001)
type(level(Model(capacity=1, threshold=0, demand_rate=1, visit_rate=1), 0)).mean = lambda law: 5
"""


def test_nbval_catches_a_broken_formula_in_a_number_a_figure_and_a_title(tmp_path):
    """In Chapter 2 one of these is only printed, one only drawn, and one only in a title."""
    package = shutil.copytree(ROOT / "lib/restock", tmp_path / "lib/restock")
    with (package / "__init__.py").open("a", encoding="utf-8") as file:
        file.write(BROKEN_FORMULAS)
    shutil.copy(ROOT / "chapters/2-level.ipynb", tmp_path)
    command = ["-m", "pytest", "--nbval", "--nbval-current-env", "-rf", "2-level.ipynb"]
    report = python(*command, cwd=tmp_path, check=False, PYTHONPATH=package.parent)
    failed = [int(n) for n in re.findall(r"^FAILED .*::Cell (\d+)", report, re.M)]
    cells = [code_cells(CHAPTERS["2-level"])[n] for n in failed]
    sources = [cell.source for cell in cells if not tagged(cell, "solution")]
    broken = "waiting_probability", "renewal_density", "mean()"
    assert all(any(call in source for call in broken) for source in sources)
    for call in "waiting_probability", "renewal_density", "stock.mean()":
        assert any(call in source for source in sources), call


@every_chapter
def test_notebook_imports_only_what_the_package_installs(name):
    code = ast.parse("\n".join(cell.source for cell in code_cells(CHAPTERS[name])))
    modules = [
        getattr(node, "module", alias.name).split(".")[0]
        for node in ast.walk(code)
        if isinstance(node, ast.Import | ast.ImportFrom)
        for alias in node.names
    ]
    others = set(modules) - sys.stdlib_module_names - {"restock", "numpy", "scipy", "matplotlib"}
    assert not others, f"do without {others}: a student has only NumPy, SciPy and Matplotlib"


@every_chapter
def test_notebook_reads_in_plain_jupyterlab(name):
    for cell in CHAPTERS[name].cells:
        if cell.cell_type == "markdown":
            assert not re.search(r"```\{|:::|\{\w+\}`|\\newcommand", cell.source), (
                "JupyterLab shows MyST and TeX macros raw: keep to Markdown, $...$ and <details>"
            )
            for target in re.findall(r"\]\(([\w-]+\.\w+)[#)]", cell.source):
                assert (ROOT / "chapters" / target).exists(), f"mend the link to {target}"
        for output in cell.get("outputs", ()):
            text = output.get("text") or output.data["text/plain"]
            assert not re.search(r"np\.\w+\(|array\(| at 0x", text), (
                "print a rounded number: use `plain`"
            )
