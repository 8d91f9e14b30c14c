"""Read and run the chapters. `python -m tools.notebooks [NAME...]` rewrites their outputs."""

import asyncio
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeAlias

import nbformat
import yaml
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from traitlets.config import Config

Notebook: TypeAlias = Any  # nbformat's nodes are dictionaries with attributes
Cell: TypeAlias = Any

ROOT = Path(__file__).resolve().parent.parent


class NotebookError(Exception):
    """A notebook failed, or broke one of the book's conventions."""


def settings(name: str) -> dict[str, Any]:
    """The contents of `_config.yml` or `_toc.yml`."""
    return yaml.safe_load((ROOT / name).read_text(encoding="utf-8"))


def pages() -> list[str]:
    """Every page, as `chapters/NAME`, in reading order."""
    toc = settings("_toc.yml")
    return [toc["root"], *(page["file"] for part in toc["parts"] for page in part["chapters"])]


def chapters() -> list[Path]:
    """The pages that are notebooks."""
    return [path for page in pages() if (path := ROOT / f"{page}.ipynb").exists()]


def read(path: Path) -> Notebook:
    return nbformat.read(path, as_version=4)


def as_text(notebook: Notebook) -> str:
    return nbformat.writes(notebook) + "\n"


def write_whole(path: Path, text: str) -> None:
    """Replace a file in one step, so that an interruption cannot leave half of it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.partial")
    partial.write_bytes(text.encode())
    partial.replace(path)


def title(notebook: Notebook) -> str:
    return notebook.cells[0].source.splitlines()[0].removeprefix("# ")


def tagged(cell: Cell, tag: str) -> bool:
    return tag in cell.metadata.get("tags", ())


def run(path: Path, figures: Path | None = None) -> Notebook:
    """Execute a notebook in an empty folder, writing its figures to `figures`. Warnings fail it."""
    notebook = read(path)
    environment = os.environ | {"RESTOCK_FIGURES": str(figures.resolve()) if figures else ""}
    with TemporaryDirectory() as folder, TemporaryDirectory() as sockets:
        # Private sockets where there are any: kernels that start together can race for a port.
        private = {"transport": "ipc", "ip": f"{sockets}/kernel"} if os.name == "posix" else {}
        client = NotebookClient(
            notebook,
            config=Config(KernelManager=Config(private)),
            timeout=300,
            record_timing=False,
            coalesce_streams=True,
            shutdown_kernel="immediate",
        )
        try:
            asyncio.run(client.async_execute(cwd=folder, env=environment))
        except CellExecutionError as error:
            raise NotebookError(f"{path.name} failed: {error}") from None
    for cell in notebook.cells:
        for output in cell.get("outputs", ()):
            # An unanswered check writes to stderr on purpose: that is what earns it no marks.
            if output.get("name") == "stderr" and not tagged(cell, "check"):
                raise NotebookError(f"{path.name} gave a warning:\n{output.text}")
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    return notebook


def run_all(paths: list[Path], figures: Path | None = None) -> dict[Path, Notebook]:
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:
        return dict(zip(paths, pool.map(lambda path: run(path, figures), paths), strict=True))


def main(names: list[str]) -> None:
    known = {path.stem: path for path in chapters()}
    if unknown := set(names) - set(known):
        sys.exit(f"no notebook is named {', '.join(unknown)}; choose from {', '.join(known)}")
    for path, notebook in run_all([known[name] for name in names or known]).items():
        write_whole(path, as_text(notebook))
        print("refreshed", path.relative_to(ROOT))


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except NotebookError as error:
        sys.exit(str(error))
