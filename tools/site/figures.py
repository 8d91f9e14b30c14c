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
from typing import Any

from restock.model import MOST_VISITS_A_TANK
from tools import notebooks
from tools.notebooks import Cell, Notebook, NotebookError, tagged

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


def _statements(cell: Cell) -> list[ast.stmt]:
    """A code cell's Python, without Jupyter's lines such as `%matplotlib inline`."""
    return ast.parse(re.sub(r"^[%!].*", "", cell.source, flags=re.M)).body


def _assigned(statement: ast.stmt) -> list[str]:
    names = (node for node in ast.walk(statement) if isinstance(node, ast.Name))
    return [name.id for name in names if isinstance(name.ctx, ast.Store)]


def _parameter_cells(notebook: Notebook) -> list[Cell]:
    return [cell for cell in notebook.cells if tagged(cell, "parameters")]


def parameters_of(notebook: Notebook) -> dict[str, float]:
    """What the cell tagged `parameters` assigns; nothing if there is no such cell."""
    if not (cells := _parameter_cells(notebook)):
        return {}
    first = next(cell for cell in notebook.cells if cell.cell_type == "code")
    values: dict[str, Any] = {}
    try:
        imports = [
            one for one in _statements(first) if isinstance(one, ast.Import | ast.ImportFrom)
        ]
        own = [one for cell in cells for one in _statements(cell)]
        exec(compile(ast.Module([*imports, *own], []), "parameters", "exec"), values)
    except Exception as error:
        raise NotebookError(
            f"in {notebooks.title(notebook)!r}, the cell tagged `parameters` must run with only "
            f"the first cell's imports before it. It gave {type(error).__name__}: {error}"
        ) from None
    return {name: values[name] for one in own for name in _assigned(one) if name in values}


def set_parameters(notebook: Notebook, numbers: dict[str, float]) -> None:
    """Each number goes right after the line that it overrules, so that later lines follow it."""
    for cell in _parameter_cells(notebook):
        lines = []
        for statement in _statements(cell):
            lines.append(ast.unparse(statement))
            lines += [f"{n} = {numbers[n]!r}" for n in _assigned(statement) if n in numbers]
        cell.source = "\n".join(lines)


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


def _require_drawable(chosen: dict[str, float], path: Path) -> None:
    if chosen.get("threshold", 0) > chosen.get("capacity", math.inf):
        limit = "threshold must be at most capacity ({capacity:g}), got {threshold:g}"
        sys.exit(f"{limit.format(**chosen)} in {path.name}")
    size = chosen.get("visit_rate", 0) * chosen.get("capacity", 0) / chosen.get("demand_rate", 1)
    if size > MOST_VISITS_A_TANK:
        limit = f"visit_rate * capacity / demand_rate must be at most {MOST_VISITS_A_TANK}"
        sys.exit(f"{limit}, got {size:g} in {path.name}")


def _with_numbers(paths: list[Path], numbers: dict[str, float], folder: Path) -> list[Path]:
    """Copies of the chapters in `folder`, with the numbers for their parameters."""
    chapters = {path: notebooks.read(path) for path in paths}
    own = {path: parameters_of(notebook) for path, notebook in chapters.items()}
    used = [name for name in NAMES if any(name in names for names in own.values())]
    if unused := [name for name in numbers if name not in used]:
        sys.exit(
            f"{', '.join(unused)} would change nothing in {', '.join(p.name for p in paths)}. "
            f"The parameters there are: {', '.join(used) or 'none'}"
        )
    for path, notebook in chapters.items():
        if figures_in(notebook) and not own[path].keys() & numbers:
            print(f"{path.name} has none of these parameters, so its figures stay as in the book")
        set_parameters(notebook, numbers)
        _require_drawable(parameters_of(notebook), path)
        notebooks.write_whole(folder / path.name, notebooks.as_text(notebook))
    return [folder / path.name for path in paths]


def _require_fonts() -> None:
    """Matplotlib would go on in another font, and complain of it for every label."""
    from matplotlib import font_manager, get_cachedir, rcParams

    for family in rcParams["font.family"]:
        try:
            font = font_manager.FontProperties(family=[family])
            font_manager.findfont(font, fallback_to_default=False)
        except ValueError:
            sys.exit(
                f"font.family must be a font that Matplotlib knows, got {family!r}. "
                f"If it is newly installed, delete the fontlist files in {get_cachedir()}"
            )


def export(
    folder: Path, only: str | None = None, numbers: dict[str, float] | None = None
) -> list[Path]:
    """Run the chapters, with `numbers` for their parameters, and copy out their figures' files.

    `only` may name some of the figures, with spaces between.
    """
    paths, names = notebooks.chapters(), (only or "").split()
    if names:
        homes = {fig.name: path for path in paths for fig in figures_in(notebooks.read(path))}
        notebooks.require_known("figure", names, sorted(homes))
        paths = list(dict.fromkeys(homes[name] for name in names))
    _require_fonts()
    with TemporaryDirectory() as copies, TemporaryDirectory() as scratch:
        if numbers:
            paths = _with_numbers(paths, numbers, Path(copies))
        notebooks.run_all(paths, figures=Path(scratch))
        folder.mkdir(parents=True, exist_ok=True)
        files = [
            file for file in sorted(Path(scratch).iterdir()) if not names or file.stem in names
        ]
        return [Path(shutil.copy(file, folder)) for file in files]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.site.figures")
    parser.add_argument("names", nargs="*", help="some figures, such as sample-path ringing")
    parser.add_argument("--with", dest="numbers", default="", help='as "capacity=30 threshold=12"')
    asked = parser.parse_args()
    target = notebooks.ROOT / "_build" / "figures"
    files = export(target, " ".join(asked.names), read_numbers(asked.numbers))
    print(f"wrote {len(files)} files to {target}")


if __name__ == "__main__":
    try:
        main()
    except NotebookError as error:
        sys.exit(str(error))
