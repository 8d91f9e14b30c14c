"""Running the notebooks: what stops a build, what must not, and what the user is told."""

import asyncio
import re

import pytest
import zmq.asyncio

from tests.commands import build_book, python, write_notebook, write_small_book
from tools import notebooks

# Matplotlib gives its notice when a timer runs out during the font scan.
IMMEDIATE_TIMER = """\
import threading
threading.Timer.run = lambda timer: timer.function(*timer.args, **timer.kwargs)
"""


def test_a_failed_build_ends_by_naming_the_notebook_and_the_cell(tmp_path):
    write_small_book(tmp_path, "n = 0", "m = 1\nm / n")
    printed = build_book(tmp_path, check=False)
    assert re.search(r"index.ipynb, cell \[2\] failed: ZeroDivisionError.*\n +m / n\n\Z", printed)
    assert "Traceback" not in printed
    assert not (tmp_path / "_build/html/index.html").exists()


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("1 / 0", "failed: ZeroDivisionError"),
        ("import warnings; warnings.warn('x')", "gave a warning: .*UserWarning: x"),
        ("import os; os._exit(1)", "failed: the kernel died"),
    ],
)
def test_an_error_or_a_warning_stops_the_build(tmp_path, code, message):
    path = write_notebook(tmp_path / "bad.ipynb", "pass", code, "pass")
    with pytest.raises(notebooks.NotebookError, match=rf"bad.ipynb, cell \[2\] {message}"):
        notebooks.run_all([path])


def test_a_damaged_notebook_is_named(tmp_path):
    (tmp_path / "bad.ipynb").write_bytes(b"{\n<<<<<<< HEAD")
    with pytest.raises(notebooks.NotebookError, match=r"bad.ipynb is damaged: .*line 2"):
        notebooks.read(tmp_path / "bad.ipynb")


def test_a_slow_first_font_scan_is_not_a_notebooks_warning(tmp_path):
    write_small_book(tmp_path, "import matplotlib.font_manager")
    notebooks.write_whole(tmp_path / "slow/sitecustomize.py", IMMEDIATE_TIMER)
    settings = {"MPLCONFIGDIR": tmp_path / "empty", "PYTHONPATH": tmp_path / "slow"}
    printed = python("-m", "tools.notebooks", cwd=tmp_path, **settings)
    assert "building the font cache" in printed
    assert "1/1 index.ipynb" in printed


def test_a_notebook_runs_where_the_usual_event_loop_is_a_proactor(tmp_path, monkeypatch):
    """As on Windows, where pyzmq warns about such a loop."""
    proactor = type("ProactorEventLoop", (asyncio.SelectorEventLoop,), {})
    monkeypatch.setattr(asyncio, "ProactorEventLoop", proactor, raising=False)
    monkeypatch.setattr(asyncio.events, "new_event_loop", proactor)
    monkeypatch.setattr(zmq.asyncio, "_get_selector", zmq.asyncio._get_selector_windows)
    notebook = notebooks.run(write_notebook(tmp_path / "good.ipynb", "print(6 * 7)"))
    assert notebook.cells[1].outputs[0].text == "42\n"


@pytest.mark.skipif(not zmq.has("curve"), reason="this pyzmq cannot encrypt")
def test_a_kernel_that_must_use_tcp_prints_no_warning(tmp_path):
    """As on Windows. Here TCP is forced by a path that is too long for a Unix socket."""
    write_small_book(
        tmp_path, "import ipykernel; print(ipykernel.get_connection_info(unpack=True))"
    )
    (long := tmp_path / ("t" * 90)).mkdir()
    printed = python("-m", "tools.notebooks", cwd=tmp_path, TMPDIR=long)
    assert "eavesdropping" not in printed
    assert "'transport': 'tcp'" in (tmp_path / "chapters/index.ipynb").read_text(encoding="utf-8")
