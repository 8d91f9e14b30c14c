"""Setting up .venv, from an index of made-up packages in a folder."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
from functools import partial
from types import SimpleNamespace
from zipfile import ZipFile

import pytest

from tests.book.chapters import ROOT
from tests.commands import python
from tools import install, lock, notebooks

ASCII_LOCALE = {"LC_ALL": "C", "PYTHONUTF8": 0, "PYTHONCOERCECLOCALE": 0}


def publish(index, name, code="", tag="py3-none-any", extra=""):
    """Add version 1 of a package that `python -m NAME` runs, as does the script NAME."""
    wheel = index / name / f"{name}-1-{tag}.whl"
    wheel.parent.mkdir(parents=True, exist_ok=True)
    with ZipFile(wheel, "w") as archive:
        archive.writestr(f"{name}.py", f"from sys import exit\n{code}")
        about = f"{name}-1.dist-info"
        metadata = f"Metadata-Version: 2.1\nName: {name}\nVersion: 1\n"
        if extra:
            metadata += f"Provides-Extra: dev\nRequires-Dist: {extra}; extra == 'dev'\n"
        archive.writestr(f"{about}/METADATA", metadata)
        archive.writestr(f"{about}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n")
        archive.writestr(f"{about}/entry_points.txt", f"[console_scripts]\n{name} = {name}:exit\n")
        archive.writestr(f"{about}/RECORD", "")
    links = "".join(f'<a href="{one.name}">{one.name}</a>' for one in wheel.parent.glob("*.whl"))
    wheel.with_name("index.html").write_text(links, encoding="utf-8")


def copy_project(parent):
    folder = parent / os.fsdecode("José B".encode())
    for name in "lib", "tools":
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in "make.py", "pyproject.toml", "README.md", "LICENSE":
        shutil.copy(ROOT / name, folder)
    return folder


@pytest.fixture(scope="module", autouse=True)
def no_settings_from_the_shell():
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith(("PIP_", "UV_"))]:
            patch.delenv(name)
        patch.setenv("PIP_CONFIG_FILE", os.devnull)
        yield


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    """A project after its first job, with a uv that fails and a pip set to install elsewhere."""
    parent = tmp_path_factory.mktemp("install")
    project, index = copy_project(parent), parent / "index"
    failure = "uv tried {UV_DEFAULT_INDEX} in {LC_ALL}"
    publish(index, "uv", f"import os; exit({failure!r}.format(**os.environ))")
    lab = "import locale, sys; print('lab runs in', sys.prefix[-5:], 'with', locale.getencoding())"
    publish(index, "jupyterlab", lab)
    publish(index, "restock", "Model = None")
    (project / "requirements.txt").write_bytes(b"jupyterlab==1\nrestock==1\nuv==1\n")
    elsewhere = {"PIP_USER": "true", "PIP_TARGET": parent / "a", "PIP_PREFIX": parent / "b"}
    pip = {"PIP_INDEX_URL": index.as_uri(), "PIP_ROOT": parent / "c", **elsewhere}
    printed = python(project / "make.py", "lab", cwd=parent, **pip)
    return SimpleNamespace(project=project, index=index, printed=printed)


def test_uv_is_given_pips_index_and_pip_takes_over_if_uv_fails(first_run):
    index = re.escape(first_run.index.as_uri())
    assert re.search(rf"uv tried {index} in \w+\.UTF-8", first_run.printed)
    assert "Successfully installed jupyterlab-1" in first_run.printed
    assert "lab runs in .venv" in first_run.printed


def test_packages_go_into_the_environment_wherever_pip_is_set_to_put_them(first_run):
    for name in "uv", "jupyterlab":
        assert list(first_run.project.glob(f".venv/**/site-packages/{name}.py"))
    assert set(first_run.project.parent.iterdir()) == {first_run.project, first_run.index}


def test_an_environment_that_cannot_import_the_library_is_not_marked_ready(first_run, tmp_path):
    project = copy_project(tmp_path)
    (project / "requirements.txt").write_bytes(b"jupyterlab==1\n")
    (project / "restock").mkdir()  # such as the clone, seen from the folder above it
    offline = {"PIP_NO_INDEX": "true", "PIP_FIND_LINKS": first_run.index / "jupyterlab"}
    assert "cannot import restock" in python("make.py", "lab", cwd=project, check=False, **offline)
    assert not (project / ".venv/.installed").exists()


def test_a_later_job_installs_nothing_and_leaves_an_ascii_locale(first_run):
    later = python("make.py", "lab", cwd=first_run.project, **ASCII_LOCALE)
    assert later.startswith("lab runs in .venv")
    assert os.name == "nt" or later.endswith("with UTF-8\n")


def test_a_moved_project_works_without_an_index(first_run, tmp_path):
    moved = shutil.copytree(first_run.project, tmp_path / "moved project", symlinks=True)
    # The made-up index has no Hatch, which a real .venv has.
    (packages,) = moved.glob(".venv/**/site-packages")
    borrow = f"import sys; sys.path.append({sysconfig.get_path('purelib')!a})\n"
    (packages / "tools.pth").write_text(borrow, encoding="ascii")
    its_python = moved / install.PYTHON.relative_to(ROOT)
    lab = (
        "import importlib.util, sys\nprint(sys.prefix, importlib.util.find_spec('restock').origin)"
    )
    (packages / "jupyterlab.py").write_text(f"from sys import exit\n{lab}", encoding="ascii")

    python("make.py", "lab", cwd=moved, PIP_NO_INDEX="true")

    printed = subprocess.check_output(its_python.with_name("jupyterlab"), encoding="utf-8")
    assert printed.strip() == f"{moved / '.venv'} {moved / 'lib/restock/__init__.py'}"
    assert "has moved" not in python("make.py", "lab", cwd=moved)


def test_an_environment_is_kept_until_a_new_one_is_complete(monkeypatch, tmp_path):
    """As when it was made in a container, with a Python that is not on this machine."""
    venv = tmp_path / ".venv"
    monkeypatch.setattr(install, "VENV", venv)
    monkeypatch.setattr(install, "READY", venv / ".installed")
    monkeypatch.setattr(install, "SET_ASIDE", tmp_path / ".venv-old")
    monkeypatch.setattr(install, "_output_of", lambda *_: None)
    monkeypatch.setattr(install, "_create", venv.mkdir)
    venv.mkdir()
    install.READY.write_bytes(b"earlier")

    monkeypatch.setattr(install, "_install", lambda *_: sys.exit("no index"))
    with pytest.raises(SystemExit, match="no index"):
        install.prepare([])
    assert install.READY.read_bytes() == b"earlier"

    monkeypatch.setattr(install, "_install", lambda *_: None)
    install.prepare([])
    assert install.READY.read_bytes().endswith(bytes(ROOT))
    assert list(tmp_path.iterdir()) == [venv]


def test_uv_is_not_blamed_when_pip_cannot_fetch_it(monkeypatch, capsys):
    monkeypatch.setattr(install, "uv_settings", dict)
    monkeypatch.setattr(install, "call", lambda *_, **__: 1)
    with pytest.raises(SystemExit, match=r"^pip could not install.*pip config debug"):
        install._installed_by_uv(())
    assert "uv could not" not in capsys.readouterr().out


@pytest.fixture
def uv_settings_for(monkeypatch, tmp_path):
    """uv's settings when pip has this file, which overrides a file whose name sorts later."""
    (tmp_path / "z/pip").mkdir(parents=True)
    (tmp_path / "z/pip/pip.conf").write_bytes(b"[global]\nindex-url = file:///overruled")
    monkeypatch.setenv("XDG_CONFIG_DIRS", str(tmp_path / "z"))
    monkeypatch.setenv("PIP_CONFIG_FILE", str(tmp_path / "a.conf"))
    monkeypatch.setattr(install, "_output_of", partial(install._output_of, python=sys.executable))
    for name in "ALL_PROXY", "SSL_CERT_FILE":
        monkeypatch.delenv(name, raising=False)

    def settings(*lines):
        (tmp_path / "a.conf").write_text("\n".join(lines), encoding="utf-8")
        return install.uv_settings()

    return settings


def test_pips_later_sources_of_options_win(uv_settings_for, monkeypatch):
    monkeypatch.setenv("PIP_CERT", "c")
    settings = uv_settings_for(
        *("[global]", "index-url = file:///used", "no-index = false", "cert = a", "proxy = a"),
        *("[install]", "proxy = b=1", "trusted-host = d e"),
        *("[list]", "index-url = file:///for-another-command"),
    )
    assert {name: value for name, value in settings.items() if value} == {
        "UV_DEFAULT_INDEX": "file:///used",
        "SSL_CERT_FILE": "c",
        "ALL_PROXY": "b=1",
        "UV_INSECURE_HOST": "d e",
    }


@pytest.mark.parametrize("setting", ["no-index = true", "constraint = pins.txt"])
def test_uv_is_left_out_where_it_would_not_obey_pip(uv_settings_for, setting):
    assert uv_settings_for("[install]", setting) is None


@pytest.mark.parametrize("source", [*install.UV_OWN_INDEXES, "uv.toml"])
def test_uv_uses_pips_index_and_not_its_own(uv_settings_for, tmp_path, monkeypatch, source):
    for index in "pips", "uvs":
        publish(tmp_path / index, "probe", f"# from {index}")
    own = (tmp_path / "uvs").as_uri()
    if source == "uv.toml":
        (tmp_path / source).write_text(f'[[index]]\nurl = "{own}"', encoding="utf-8")
    else:
        monkeypatch.setenv(source, own)
    settings = uv_settings_for("[global]", f"index-url = {(tmp_path / 'pips').as_uri()}")
    command = (*install.UV_INSTALL[:-1], sys.executable, "--no-cache", "--target=got", "probe")
    python(*command, cwd=tmp_path, **settings)
    assert "from pips" in (tmp_path / "got/probe.py").read_text(encoding="utf-8")


@pytest.mark.parametrize("version", ["3.9", "3.10"])
def test_an_old_python_is_refused_with_the_command_for_a_supported_one(monkeypatch, version):
    monkeypatch.setattr(install, "VERSION", version)
    monkeypatch.setattr(install, "COMMAND", "make")
    monkeypatch.setattr(install, "_output_of", lambda *_, python="": python == "python3.12" or None)
    with pytest.raises(SystemExit) as refusal:
        install.prepare(["course", "DIR=a b"])
    assert re.search(rf"3\.11 .* {version}\.", str(refusal.value))
    assert str(refusal.value).endswith('make course "DIR=a b" PYTHON=python3.12')


def test_a_newer_python_gets_a_warning_and_the_newest_wheels(tmp_path):
    """The project is told that it has pins only for Python 3.10, so this Python is too new."""
    project, index = copy_project(tmp_path), tmp_path / "index"
    script = project / "tools/install.py"
    code = re.sub(r"(?m)^VERSIONS = .*", 'VERSIONS = ("3.10",)', script.read_text("utf-8"))
    script.write_text(code, encoding="utf-8")
    (project / "requirements.txt").write_bytes(b"jupyterlab==0\nuv==1\n")
    # A build backend that needs no packages, for a project whose only extra is JupyterLab.
    publish(tmp_path, "restock", "Model = None", extra="jupyterlab")
    wheel = tmp_path / "restock/restock-1-py3-none-any.whl"
    backend = f"import shutil\ndef build_editable(to, *_): shutil.copy({str(wheel)!a}, to)"
    (project / "backend.py").write_text(f"{backend}; return {wheel.name!a}", encoding="ascii")
    settings = '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]'
    (project / "pyproject.toml").write_text(settings, encoding="ascii")
    publish(index, "uv", "import sys; exit('uv got ' + ' '.join(sys.argv))")
    lab = partial(python, "make.py", "lab", cwd=project, PIP_INDEX_URL=index.as_uri())

    failed = lab(check=False)
    assert "--only-binary :all:" in failed
    assert re.search(rf"{install.VERSION}.*no wheels.*3\.10", failed.splitlines()[-1])
    assert not (project / ".venv/.installed").exists()

    publish(index, "jupyterlab", "print('lab runs')")
    first, later = lab(), lab()
    assert "Making .venv" in first
    assert "Making .venv" not in later
    for printed in first, later:
        assert f"Python {install.VERSION} is untested" in printed
        assert printed.endswith("lab runs\n")


def test_the_workflow_tests_every_python_that_has_pins():
    jobs = notebooks.read_yaml(".github/workflows/book.yml")["jobs"]
    oldest, *_, newest = install.VERSIONS
    assert jobs["test"]["strategy"]["matrix"]["python"] == list(install.VERSIONS)
    assert jobs["without-make"]["strategy"]["matrix"]["python"] == [oldest, newest]


def test_an_editable_install_works_under_an_accent_in_an_ascii_locale(tmp_path):
    checkout = copy_project(tmp_path)
    python("-c", "import hatchling.build as b; b.build_editable('wheel')", cwd=checkout)
    shutil.unpack_archive(*checkout.glob("wheel/*.whl"), tmp_path / "site", "zip")
    (tmp_path / "restock").mkdir()  # such as the clone, seen from the folder above it
    find = (
        "import importlib.util, os, site; site.addsitedir('site'); "
        "print(os.stat(importlib.util.find_spec('restock').origin).st_ino)"
    )
    found = python("-S", "-c", find, cwd=tmp_path, **ASCII_LOCALE)
    assert int(found) == (checkout / "lib/restock/__init__.py").stat().st_ino


def test_locking_notices_a_package_without_a_wheel_for_intel_macs(tmp_path, monkeypatch):
    others = "manylinux_2_28_x86_64.manylinux_2_28_aarch64.macosx_11_0_arm64.win_amd64"
    publish(tmp_path, "compiled", tag=f"py3-none-{others}")
    offline = ("--no-config", "--no-cache", "--no-index", "--find-links", tmp_path / "compiled")
    monkeypatch.setattr(lock, "COMPILE", (*lock.COMPILE, *offline))
    monkeypatch.setattr(lock, "VERSIONS", [install.VERSION])
    assert lock.missing_wheel("compiled==1").startswith("On x86_64-apple-darwin")
    publish(tmp_path, "compiled", tag="py3-none-macosx_10_13_x86_64")
    assert lock.missing_wheel("compiled==1") is None
