"""Find the chapters' figures. Run as a program, it writes them to _build/figures."""

import argparse
import ast
import math
import re
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from nbformat.v4 import new_code_cell

from restock.model import MOST_VISITS_A_TANK
from tools import notebooks
from tools.notebooks import Notebook, NotebookError, tagged

FORMATS = ("pdf", "svg", "png", "csv")
POSITIVE = ("capacity", "demand_rate", "visit_rate")
NAMES = (*POSITIVE, "threshold", "empty_cost", "holding_cost", "delivery_cost")


@dataclass(frozen=True)
class Figure:
    name: str
    alt: str
    number: str
    caption: str  # Markdown, beginning with the number
    cell: int  # the index of the code cell; the caption is the next


def figures_in(notebook: Notebook) -> list[Figure]:
    """Each figure is the result of a cell that ends in `show`, followed by its caption."""
    found = []
    for index, cell in enumerate(notebook.cells):
        for output in cell.get("outputs", ()):
            if "image/png" not in output.get("data", ()):
                continue
            details = output.metadata.get("image/png", {})
            caption = "".join(c.source for c in notebook.cells[index + 1 : index + 2])
            number = re.match(r"\*\*Figure (\w+\.\d+)\.\*\* ", caption)
            if "name" not in details or not number:
                raise NotebookError(
                    "a figure must come from restock.plotting.show, and the next cell must begin "
                    f"like '**Figure 2.1.** '. This one does not:\n{cell.source}"
                )
            found.append(Figure(details["name"], details["alt"], number[1], caption, index))
    return found


def parameters_of(notebook: Notebook) -> dict[str, float]:
    """What the cell tagged `parameters` assigns; nothing if there is no such cell."""
    code = "\n".join(cell.source for cell in notebook.cells if tagged(cell, "parameters"))
    return {
        ast.unparse(line.targets[0]): eval(ast.unparse(line.value), {})
        for line in ast.parse(code).body
        if isinstance(line, ast.Assign)
    }


def read_numbers(text: str) -> dict[str, float]:
    """Text such as "capacity=30 threshold=12", as a dictionary."""
    numbers: dict[str, float] = {}
    for word in re.sub(r"\s*=\s*", "=", text).split():
        name, _, value = word.partition("=")
        notebooks.require_known("parameter", [name], NAMES)
        if name in numbers:
            sys.exit(f"{name} is given twice")
        try:
            number = float(value.removesuffix(","))
        except ValueError:
            sys.exit(f"{name} must be a number, as in {name}=2.5, got {value!r}")
        if not 0 <= number < math.inf or (number == 0 and name in POSITIVE):
            least = "greater than 0" if name in POSITIVE else "at least 0"
            sys.exit(f"{name} must be finite and {least}, got {value}")
        numbers[name] = number
    return numbers


def _with_numbers(path: Path, numbers: dict[str, float], folder: Path) -> Path:
    """A copy of the chapter, with the numbers in a cell after its parameters, as papermill does."""
    notebook = notebooks.read(path)
    own = parameters_of(notebook)
    new = {name: value for name, value in numbers.items() if name in own}
    if not new:
        if numbers and figures_in(notebook):
            print(f"{path.name} has none of these parameters, so its figures stay as in the book")
        return path
    chosen = own | new
    if chosen.get("threshold", 0) > chosen.get("capacity", math.inf):
        limit = "threshold must be at most capacity ({capacity:g}), got {threshold:g}"
        sys.exit(f"{limit.format(**chosen)} in {path.name}")
    size = chosen.get("visit_rate", 0) * chosen.get("capacity", 0) / chosen.get("demand_rate", 1)
    if size > MOST_VISITS_A_TANK:
        limit = f"visit_rate * capacity / demand_rate must be at most {MOST_VISITS_A_TANK}"
        sys.exit(f"{limit}, got {size:g} in {path.name}")
    place = [tagged(cell, "parameters") for cell in notebook.cells].index(True) + 1
    code = "\n".join(f"{name} = {value!r}" for name, value in new.items())
    notebook.cells.insert(place, new_code_cell(code))
    notebooks.write_whole(folder / path.name, notebooks.as_text(notebook))
    return folder / path.name


def export(
    folder: Path, only: str | None = None, numbers: dict[str, float] | None = None
) -> list[Path]:
    """Run the chapters, with `numbers` for their parameters, and copy out their figures' files."""
    paths = notebooks.chapters()
    if only:
        homes = {fig.name: path for path in paths for fig in figures_in(notebooks.read(path))}
        notebooks.require_known("figure", [only], sorted(homes))
        paths = [homes[only]]
    with TemporaryDirectory() as copies, TemporaryDirectory() as scratch:
        paths = [_with_numbers(path, numbers or {}, Path(copies)) for path in paths]
        notebooks.run_all(paths, figures=Path(scratch))
        folder.mkdir(parents=True, exist_ok=True)
        files = sorted(Path(scratch).glob(f"{only or '*'}.*"))
        return [Path(shutil.copy(file, folder)) for file in files]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.site.figures")
    parser.add_argument("name", nargs="?", help="one figure, such as sample-path")
    parser.add_argument("--with", dest="numbers", default="", help='as "capacity=30 threshold=12"')
    asked = parser.parse_args()
    target = notebooks.ROOT / "_build" / "figures"
    print(f"wrote {len(export(target, asked.name, read_numbers(asked.numbers)))} files to {target}")


if __name__ == "__main__":
    try:
        main()
    except NotebookError as error:
        sys.exit(str(error))
