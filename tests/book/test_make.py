"""make.py's arguments, the Makefile that forwards them, and the commands that the docs give."""

import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import make
import restock
from tests.book.chapters import CHAPTERS, ROOT
from tools import install
from tools.notebooks import read_yaml
from tools.site import figures

AWKWARD = "José's $1 course"


@pytest.fixture
def commands(monkeypatch, tmp_path):
    """What make.py would run for some arguments. The project and the shell are in `tmp_path`."""
    ran = []

    def record(*arguments, **environment):
        ran.append(list(arguments[1:]))
        os.environ.update(environment)

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "environ", {"HOME": str(tmp_path), "USERPROFILE": str(tmp_path)})
    monkeypatch.setattr(make, "ROOT", tmp_path)
    monkeypatch.setattr(make, "BUILD", tmp_path / "_build")
    monkeypatch.setattr(make, "BUILT", tmp_path / "_build/.site-built")
    monkeypatch.setattr(make, "run", record)
    monkeypatch.setattr(install, "READY", tmp_path / "installed")
    monkeypatch.setattr(install, "prepare", lambda words: None)
    (tmp_path / "_build").mkdir()

    def main(*words):
        ran.clear()
        make.main(list(words))
        return ran

    return main


def test_variables_reach_the_tools(commands):
    assert commands("refresh", "ONLY=index 2-level") == [["tools.notebooks", "index", "2-level"]]
    assert commands("figures") == [["tools.site.figures"]]
    assert commands("WITH=capacity=30 threshold=12", "figures", "ONLY=a") == [
        ["tools.site.figures", "a", "--with", "capacity=30 threshold=12"]
    ]


def test_one_chapter_is_tested_or_shown_without_a_build(commands):
    assert commands("test", "page", "ONLY=2-level") == [
        ["tests.one_chapter", "2-level"],
        ["tools.site.preview", "2-level"],
    ]


def test_a_matplotlibrc_in_the_shells_folder_enlarges_the_type(commands, monkeypatch, tmp_path):
    (tmp_path / "slides.rc").write_bytes(b"font.size: 20\nfigure.figsize: 11, 6")
    commands("figures", "MATPLOTLIBRC=slides.rc")
    given = os.environ["MATPLOTLIBRC"]
    monkeypatch.undo()

    monkeypatch.setenv("MATPLOTLIBRC", given)
    figures.export(tmp_path, only="the-model")
    svg = (tmp_path / "the-model.svg").read_text(encoding="utf-8")
    # An SVG's letters are drawn at 100 points, and scaled.
    assert re.search(r"<!-- time -->\s*<g .*scale\((\S+)", svg)[1] == "0.2"


def test_paths_are_the_shells_and_not_the_projects(commands):
    assert commands("grade", f"DIR=~/{AWKWARD}", "SET=hw1", "FROM=-a b.zip") == [
        [
            *("tools.course.grade", str(Path.cwd() / AWKWARD), "hw1"),
            *("--from", str(Path.cwd() / "-a b.zip")),
        ]
    ]


def test_a_grade_sheet_and_its_column_reach_the_marking(commands):
    (command,) = commands("grade", "DIR=a", "SET=hw1", "SHEET=b.csv", "COLUMN=-hw 1 (47)")
    assert command[3:] == ["--sheet", str(Path.cwd() / "b.csv"), "--column=-hw 1 (47)"]


def test_rescaling_is_asked_for_with_yes(commands):
    words = "grade", "DIR=a", "SET=hw1"
    assert commands(*words, "RESCALE=yes")[0][3:] == ["--rescale"]
    assert commands(*words, "RESCALE=no")[0][3:] == []
    with pytest.raises(SystemExit, match="RESCALE must be yes or no, got '100'"):
        commands(*words, "RESCALE=100")


def test_variables_and_the_environment_mix_as_in_make(commands):
    os.environ["ONLY"] = "index"
    assert commands("refresh", "RESTOCK_SITE=here") == [["tools.notebooks", "index"]]
    assert os.environ["RESTOCK_SITE"] == "here"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("grade DIR=a", "grade needs SET="),
        ("course DIR=", "course needs DIR="),
        ("grade DIR=a SET=hw1 FORM=b", "FORM=b is unknown: grade takes DIR, SET, FROM"),
        ("page", "page needs ONLY="),
        ("book SET=hw1", "book takes no variable"),
        ("course DIR=my course1", "no job 'course1'; choose from help, book.*needs quotes"),
        ("book PYTHON=python9", "PYTHON must be .* got 'python9'"),
    ],
)
def test_a_mistake_is_explained_before_anything_runs(commands, monkeypatch, words, message):
    monkeypatch.setattr(install, "prepare", pytest.fail)
    with pytest.raises(SystemExit, match=message):
        commands(*words.split())


def test_a_missing_matplotlibrc_is_refused(commands):
    with pytest.raises(SystemExit, match="MATPLOTLIBRC must be a file that exists, got 'none'"):
        commands("figures", "MATPLOTLIBRC=none")


def test_the_site_is_built_for_the_tests_only_when_it_is_out_of_date(commands):
    def write(name, time):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).touch()
        os.utime(name, (time, time))

    for name in "installed", "_config.yml", "_toc.yml":
        write(name, 1e9)
    assert len(commands("test")) == 2
    write("lib/__pycache__/model.pyc", 2.1e9)
    write("chapters/.ipynb_checkpoints/index.ipynb", 2.1e9)
    assert len(commands("test")) == 1
    write("chapters/new one.md", 2.1e9)
    assert len(commands("test")) == 2


def test_clean_keeps_the_handouts(commands):
    for name in "html", "figures", "handouts":
        Path("_build", name).mkdir()
        Path("_build", name, "file").touch()
    commands("clean")
    assert os.listdir("_build") == ["handouts"]
    assert os.listdir("_build/handouts") == ["file"]


@pytest.mark.skipif(os.name == "nt" or not shutil.which("make"), reason="needs make and sh")
@pytest.mark.parametrize("words", [[], list(make.JOBS), ["course", f'DIR=~/{AWKWARD} "#2"']])
def test_the_makefile_passes_on_its_words_unchanged(tmp_path, words):
    shutil.copy(ROOT / "Makefile", tmp_path)
    (tmp_path / "make.py").write_bytes(b"import json, sys; print(json.dumps(sys.argv[1:]))")
    command = ["make", *words, f'PYTHON="{sys.executable}"']
    outside_make = {name: value for name, value in os.environ.items() if "MAKE" not in name}
    printed = subprocess.check_output(command, cwd=tmp_path, env=outside_make)
    assert json.loads(printed) == words


def documents():
    for path in [*ROOT.glob("*.md"), *ROOT.glob("chapters/*.md"), *ROOT.glob("homework/*.md")]:
        yield path.read_text(encoding="utf-8")
    for notebook in CHAPTERS.values():
        yield from (cell.source for cell in notebook.cells if cell.cell_type == "markdown")


def test_the_docs_name_only_jobs_that_exist():
    command = r"(?:`|^)(?:make|python make\.py) ([a-z]+)"
    named = {job for text in documents() for job in re.findall(command, text, re.M)}
    assert {"book", "test"} <= named <= set(make.JOBS)


def test_the_oldest_versions_that_are_tested_are_those_that_the_package_allows():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    pins = (ROOT / ".ci/oldest.txt").read_text(encoding="utf-8")
    for bound in project["dependencies"]:
        assert f"\n{bound.replace('>=', '==')}." in pins, f"pin {bound} in .ci/oldest.txt"


def test_the_citation_gives_the_packages_version():
    assert read_yaml("CITATION.cff")["version"] == restock.__version__, "update CITATION.cff"
