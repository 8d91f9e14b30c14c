"""restock-notebooks.zip, as a student unzips it. No browser is needed."""

import ast
import os
import re
import subprocess
import sys
import sysconfig
import zipfile

import pytest

from tests.browser.built import FRONT, NOTEBOOKS, ROOT, SITE, html
from tools import notebooks
from tools.course import handouts
from tools.site.downloads import archive

ZIP = SITE / "restock-notebooks.zip"


@pytest.fixture(scope="module")
def unzipped(tmp_path_factory):
    folder = tmp_path_factory.mktemp("Téléchargements 1")
    with zipfile.ZipFile(ZIP) as zipped:
        zipped.extractall(folder)
    (top,) = folder.iterdir()
    return top


def cells(path, kind):
    return [cell.source for cell in notebooks.read(path).cells if cell.cell_type == kind]


def test_the_front_page_offers_it():
    assert html(FRONT).select("article a[href='../restock-notebooks.zip']")


def test_its_readme_installs_what_the_notebooks_need_and_names_files_that_exist(unzipped):
    readme = (unzipped / "README.txt").read_text(encoding="utf-8")
    packages = re.search(r"pip install (.+)", readme)[1].split()
    assert set(packages) == {"jupyterlab", "numpy", "scipy", "matplotlib", "openpyxl"}
    assert "python -m jupyterlab" in readme
    named = re.findall(r"chapters/[\w-]+\.ipynb", readme)
    assert "chapters/your-log.ipynb" in named
    assert all((unzipped / name).is_file() for name in named)


def test_packing_it_again_gives_the_same_bytes():
    assert archive(handouts.handouts(teacher=False)) == ZIP.read_bytes()


def test_it_holds_the_chapters_and_student_notebooks_and_no_homework(unzipped):
    sources = [(ROOT / page).with_suffix(".ipynb") for page in NOTEBOOKS]
    expected = {unzipped / "chapters" / path.name: path for path in sources}
    expected |= {unzipped / "exercises" / p.name: p for p in SITE.glob("handouts/*.ipynb")}
    assert set(unzipped.rglob("*.ipynb")) == set(expected)
    for path, source in expected.items():
        assert cells(path, "code") == cells(source, "code")
        assert not re.search("BEGIN (SOLUTION|HIDDEN)", path.read_text(encoding="utf-8"))


def test_links_between_notebooks_are_kept_and_none_is_dead(unzipped):
    def links(path):
        text = "\n".join(cells(path, "markdown"))
        return set(re.findall(r'(?:\]\(|href=")([^:#")]+)[#")]', text))

    for path in unzipped.rglob("*.ipynb"):
        assert [link for link in links(path) if not (path.parent / link).is_file()] == []
        if path.parent.name == "exercises":
            assert f"../chapters/{path.name}" in links(path)
        else:
            before = links(ROOT / "chapters" / path.name)
            assert {link for link in before if link.endswith(".ipynb")} <= links(path)


def test_notebooks_import_only_what_a_student_has(unzipped):
    allowed = {"numpy", "scipy", "matplotlib", "restock", *sys.stdlib_module_names}
    for path in unzipped.rglob("*.ipynb"):
        for node in ast.walk(ast.parse("\n".join(cells(path, "code")))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                names = [node.module] if hasattr(node, "module") else [a.name for a in node.names]
                assert {name.split(".")[0] for name in names} <= allowed, path.name


@pytest.mark.parametrize("name", ["chapters/1-model", "exercises/5-long-run"])
def test_a_notebook_runs_on_the_library_beside_it(unzipped, name):
    path = unzipped / f"{name}.ipynb"
    beside = "import os; assert os.path.samefile(rs.__path__[0], 'restock')"
    # -S leaves out the .pth file through which this checkout's library is installed.
    done = subprocess.run(
        [sys.executable, "-S", "-"],
        input="\n".join([*cells(path, "code"), beside]).encode(),
        cwd=path.parent,
        env=os.environ | {"PYTHONPATH": sysconfig.get_path("purelib"), "PYTHONUTF8": "1"},
        capture_output=True,
    )
    assert done.returncode == 0, done.stderr.decode()
