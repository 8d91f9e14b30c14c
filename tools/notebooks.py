"""Read and run the chapters. `python -m tools.notebooks [NAME...]` stores their outputs."""

import asyncio
import json
import os
import re
import sys
from collections.abc import Collection
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeAlias

import nbformat
import yaml
import zmq
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from traitlets.config import Config

from tools import parameters

Notebook: TypeAlias = Any  # nbformat's nodes are dictionaries with attributes
Cell: TypeAlias = Any

ROOT = Path(__file__).resolve().parent.parent
TIMEOUT = 300  # seconds for one cell
# For kernels that must use TCP, as on Windows. Without encryption, each would print a warning.
OVER_TCP = {"transport_encryption": "auto"} if zmq.has("curve") else {}


class NotebookError(Exception):
    """A notebook failed, or broke one of the book's conventions."""


def read_yaml(name: str) -> dict[str, Any]:
    return yaml.safe_load((ROOT / name).read_text(encoding="utf-8"))


def pages() -> list[str]:
    """Every page, as `chapters/NAME`, in reading order."""
    toc = read_yaml("_toc.yml")
    return [toc["root"], *(page["file"] for part in toc["parts"] for page in part["chapters"])]


def chapters() -> list[Path]:
    """The pages that are notebooks."""
    return [path for page in pages() if (path := ROOT / f"{page}.ipynb").exists()]


def require_known(kind: str, names: list[str], known: Collection[str]) -> None:
    for name in names:
        if name not in known:
            sys.exit(f"no {kind} is named {name!r}; choose from {', '.join(known)}")


def read(path: Path) -> Notebook:
    try:
        return nbformat.read(path, as_version=4)
    except ValueError as error:  # caused by the markers of a merge conflict, for example
        raise NotebookError(f"{path.name} is damaged: {error.__cause__ or error}") from None


def as_text(notebook: Notebook) -> str:
    return nbformat.writes(notebook) + "\n"


def write_whole(path: Path, text: str) -> None:
    """Replace a file in one step, so that an interruption cannot leave it half written."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.partial")
    partial.write_bytes(text.encode())
    partial.replace(path)


def title(notebook: Notebook) -> str:
    return notebook.cells[0].source.splitlines()[0].removeprefix("# ")


def tagged(cell: Cell, tag: str) -> bool:
    return tag in cell.metadata.get("tags", ())


def build_font_cache() -> None:
    """Import Matplotlib now. In a kernel, its notice about the cache would count as a warning."""
    import matplotlib.font_manager  # noqa: F401


def _cell_error(
    path: Path, notebook: Notebook, cell: Cell, what: str, line: str = ""
) -> NotebookError:
    """An error that numbers the cell as JupyterLab does after Run All."""
    number = [one for one in notebook.cells if one.cell_type == "code"].index(cell) + 1
    line = line or cell.source.strip().partition("\n")[0]
    return NotebookError(f"{path.name}, cell [{number}] {what.strip()}\n    {line}")


def _execute(path: Path, notebook: Notebook, environment: dict[str, str]) -> None:
    started: list[Cell] = []
    # Windows cannot delete the folder of a kernel that is still closing.
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder, TemporaryDirectory() as sockets:
        # Prefer Unix sockets, because kernels that start together may choose the same TCP port.
        usable = os.name == "posix" and sockets.isascii() and len(sockets) < 90
        private = {"transport": "ipc", "ip": f"{sockets}/kernel"} if usable else OVER_TCP
        client = NotebookClient(
            notebook,
            config=Config(KernelManager=Config(private)),
            timeout=TIMEOUT,
            record_timing=False,
            coalesce_streams=True,
            shutdown_kernel="immediate",
            on_cell_execute=lambda cell, cell_index: started.append(cell),
        )
        try:
            # Windows would choose a Proactor loop, which pyzmq cannot use without a warning.
            with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
                runner.run(client.async_execute(cwd=folder, env=environment))
        except CellExecutionError as error:
            colourless = re.sub(r"\x1b\[[\d;]*m", "", error.traceback)
            marked = re.search(r"^-+> \d+ +(.+)", colourless, re.M)
            line = marked[1] if marked else ""
            what = f"failed: {error.ename}: {error.evalue}"
            raise _cell_error(path, notebook, started[-1], what, line) from None
        except CellTimeoutError:
            raise _cell_error(path, notebook, started[-1], f"ran for over {TIMEOUT} s") from None
        except DeadKernelError:
            raise _cell_error(path, notebook, started[-1], "failed: the kernel died") from None


def run(path: Path, figures: Path | None = None) -> Notebook:
    """Run a notebook in an empty folder, writing its figures to `figures`. Warnings are errors."""
    build_font_cache()
    notebook = read(path)
    environment = os.environ | {
        "RESTOCK_FIGURES": str(figures.resolve()) if figures else "",
        "RESTOCK_PARAMETERS": json.dumps(parameters.used_by_figures(notebook)),
    }
    _execute(path, notebook, environment)
    for cell in notebook.cells:
        for output in cell.get("outputs", ()):
            # An unanswered check writes to stderr on purpose, so that nbgrader gives no marks.
            if output.get("name") == "stderr" and not tagged(cell, "check"):
                raise _cell_error(path, notebook, cell, f"gave a warning: {output.text}")
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    return notebook


def run_all(paths: list[Path], figures: Path | None = None) -> dict[Path, Notebook]:
    """Run notebooks in parallel, and print each name when done. Start no more after a failure."""
    print(f"Running {len(paths)} notebook{'s' * (len(paths) != 1)}", flush=True)
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, 4))
    try:
        runs = {pool.submit(run, path, figures): path for path in paths}
        for count, done in enumerate(as_completed(runs), start=1):
            done.result()
            print(f"  {count:2}/{len(paths)} {runs[done].name}", flush=True)
    finally:
        pool.shutdown(cancel_futures=True)
    return {path: done.result() for done, path in runs.items()}


def main(names: list[str]) -> None:
    known = {path.stem: path for path in chapters()}
    require_known("notebook", names, known)
    for path, notebook in run_all([known[name] for name in names or known]).items():
        write_whole(path, as_text(notebook))
        print("refreshed", path.relative_to(ROOT))


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except NotebookError as error:
        sys.exit(str(error))
