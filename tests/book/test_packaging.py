"""The sdist, the wheel made from it and an install from git, all outside the checkout."""

import shutil
import subprocess

import pytest

from tests.book.chapters import CHAPTERS, ROOT
from tests.commands import contents, python
from tools.site.figures import FORMATS, figures_in

OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation"]
INSTALL = ["-m", "pip", "install", *OFFLINE, "--no-user", "--target"]


@pytest.fixture(scope="module")
def dist(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    python("-m", "build", "--no-isolation", "--outdir", folder, ROOT, cwd=folder)
    python("-m", "tarfile", "-e", *folder.glob("*.tar.gz"), cwd=folder)
    next(folder.glob("restock-*/PKG-INFO")).parent.rename(folder / "source")
    python(*INSTALL, "installed", *folder.glob("*.whl"), cwd=folder)
    return folder


def test_the_wheel_holds_the_whole_typed_package(dist):
    assert (dist / "installed/restock/py.typed").exists()
    assert contents(dist / "installed/restock") == contents(ROOT / "lib/restock")


def test_an_install_from_git_is_the_same_package(dist, tmp_path, monkeypatch):
    """This holds even with the line endings that Git for Windows uses."""
    for name, value in {"COUNT": "1", "KEY_0": "core.autocrlf", "VALUE_0": "true"}.items():
        monkeypatch.setenv(f"GIT_CONFIG_{name}", value)
    repository = shutil.copytree(dist / "source", tmp_path / "repository")
    git = ["git", "-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false"]
    for command in (["init"], ["add", "."], ["commit", "-m", "All"], ["clone", ".", "../clone"]):
        subprocess.run([*git, *command], cwd=repository, check=True, capture_output=True)
    assert b"\r" not in (tmp_path / "clone/.ci/run").read_bytes()
    python(*INSTALL, "installed", f"git+{repository.as_uri()}", cwd=tmp_path)
    assert contents(tmp_path / "installed/restock") == contents(ROOT / "lib/restock")


def test_the_sdist_holds_all_that_the_build_reads_and_builds_a_page(dist):
    """With the same sources and the same library, the other pages are as in the real build."""
    source = dist / "source"
    for folder in "chapters", "tools":
        assert contents(source / folder) == contents(ROOT / folder)
    for name in "_config.yml", "_toc.yml", "LICENSE":
        assert (source / name).read_bytes() == (ROOT / name).read_bytes()

    python("-m", "tools.site.preview", "index", cwd=source, PYTHONPATH=dist / "installed")

    site = source / "_build/page/html"
    assert all((site / f"chapters/{name}.html").exists() for name in CHAPTERS)
    assert "figures/the-model.svg" in (site / "chapters/index.html").read_text(encoding="utf-8")
    assert "left out of the preview" in (site / "chapters/1-model.html").read_text(encoding="utf-8")
    assert {path.stem for path in site.glob("figures/*")} == {"the-model"}


def test_the_sdist_draws_the_same_figures_on_the_wheel(dist):
    """Each chapter runs in an empty folder. It is also a second run of every figure."""
    first = contents(ROOT / "_build/html/figures")
    assert first, "there is no site to compare with: run `make book`"
    source, wheel = dist / "source", {"PYTHONPATH": dist / "installed"}
    where = "import importlib.util; print(ascii(importlib.util.find_spec('restock').origin))"
    found = python("-c", where, cwd=source, **wheel)
    assert found.strip() == ascii(str(dist / "installed/restock/__init__.py"))

    python("-m", "tools.site.figures", cwd=source, **wheel)

    second = contents(source / "_build/figures")
    names = [one.name for notebook in CHAPTERS.values() for one in figures_in(notebook)]
    assert {path.name for path in second} == {f"{name}.{end}" for name in names for end in FORMATS}
    assert [path.name for path in second if second[path] != first.get(path)] == []
