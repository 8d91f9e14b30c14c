"""Find the chapters' figures. Run as a program, it writes them to _build/figures."""

import argparse
import copy
import math
import re
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from restock.model import MOST_VISITS_A_TANK
from tools import notebooks, parameters
from tools.notebooks import Notebook, NotebookError

FORMATS = ("pdf", "svg", "png", "csv")
POSITIVE = ("capacity", "demand_rate", "visit_rate")
NAMES = (*POSITIVE, "threshold", "empty_cost", "holding_cost", "delivery_cost", "present_threshold")
_THRESHOLDS = ("threshold", "present_threshold")
# Accepted without effect: this page's figures come from a chapter that has a visit rate.
_IGNORED = {"your-log": ["visit_rate"]}


@dataclass(frozen=True)
class Figure:
    name: str
    alt: str
    number: str
    caption: str  # Markdown, beginning with the number
    cell: int  # the index of the code cell; the caption is in the next cell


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
    """The values that the cell tagged `parameters` assigns, if there is such a cell."""
    try:
        return parameters.values(notebook)
    except Exception as error:
        raise NotebookError(
            f"in {notebooks.title(notebook)!r}, the cell tagged `parameters` must run with only "
            f"the first cell's imports before it. It gave {type(error).__name__}: {error}"
        ) from None


def set_parameters(notebook: Notebook, numbers: dict[str, float]) -> None:
    """Change the cell tagged `parameters` so that it assigns these numbers."""
    parameters.override(notebook, numbers)


def read_numbers(text: str) -> dict[str, float]:
    """Parse text such as "capacity=30 threshold=12" into a dictionary."""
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


def _visits_per_tank(values: dict[str, float]) -> float:
    """λβ/μ, or 0 on a page that has no visit rate."""
    return values.get("visit_rate", 0) * values.get("capacity", 0) / values.get("demand_rate", 1)


def _too_high(values: dict[str, float]) -> list[str]:
    """The names of the thresholds that are above the capacity."""
    return [name for name in _THRESHOLDS if values.get(name, 0) > values.get("capacity", math.inf)]


def _scaled_defaults(
    notebook: Notebook, defaults: dict[str, float], numbers: dict[str, float]
) -> dict[str, float]:
    """The chapter's own values that do not fit the given capacity, scaled in proportion to it."""
    if "capacity" not in numbers or "capacity" not in defaults:
        return {}
    trial = copy.deepcopy(notebook)
    set_parameters(trial, numbers)
    values = parameters_of(trial)
    unfit = _too_high(values)
    if _visits_per_tank(values) > MOST_VISITS_A_TANK:
        unfit.append("demand_rate")
    factor = numbers["capacity"] / defaults["capacity"]
    # Rounding gives 1.2 and not 1.2000000000000002, but must not lift a threshold too high.
    scaled = {name: float(f"{defaults[name] * factor:.12g}") for name in unfit}
    scaled |= {name: min(scaled[name], numbers["capacity"]) for name in _too_high(values)}
    return {name: value for name, value in scaled.items() if name not in numbers}


def _require_drawable(values: dict[str, float], path: Path) -> None:
    for name in _too_high(values):
        limit = f"{name} must be at most capacity ({values['capacity']:g})"
        sys.exit(f"{limit}, got {values[name]:g} in {path.name}. Give a larger capacity too.")
    if (visits := _visits_per_tank(values)) > MOST_VISITS_A_TANK:
        limit = f"visit_rate * capacity / demand_rate must be at most {MOST_VISITS_A_TANK}"
        sys.exit(f"{limit}, got {visits:g} in {path.name}")


def _assume_every_visit_is_listed(
    notebook: Notebook, path: Path, numbers: dict[str, float]
) -> None:
    """With a small stock, `advise` would stop to ask whether the dates are only deliveries."""
    undecided = parameters_of(notebook).get("every_visit_listed", True) is None
    if undecided and numbers.keys() & {"capacity", "demand_rate", "present_threshold"}:
        set_parameters(notebook, {"every_visit_listed": True})
        print(f"{path.name}: the dates are assumed to list every visit (every_visit_listed=True)")


def _with_numbers(paths: list[Path], numbers: dict[str, float], folder: Path) -> list[Path]:
    """Write copies of the chapters to `folder`, with `numbers` as their parameters."""
    chapters = {path: notebooks.read(path) for path in paths}
    defaults = {path: parameters_of(notebook) for path, notebook in chapters.items()}
    used = [name for name in NAMES if any(name in names for names in defaults.values())]
    ignored = [name for path in paths for name in _IGNORED.get(path.stem, ())]
    where = ", ".join(path.name for path in paths)
    if unused := [name for name in numbers if name not in used + ignored]:
        sys.exit(
            f"{', '.join(unused)} would change nothing in {where}. "
            f"The parameters there are: {', '.join(used) or 'none'}"
        )
    if unused := [name for name in numbers if name not in used]:
        print(f"{', '.join(unused)} is ignored, because it is not a parameter of {where}")
    for path, notebook in chapters.items():
        own = defaults[path]
        if figures_in(notebook) and not own.keys() & numbers:
            print(f"{path.name} has none of these parameters, so its figures stay as in the book")
        scaled = _scaled_defaults(notebook, own, numbers)
        set_parameters(notebook, numbers | scaled)
        _require_drawable(parameters_of(notebook), path)
        _assume_every_visit_is_listed(notebook, path, numbers)
        for name, value in scaled.items():
            print(
                f"{path.name}: {name}={own[name]:g} does not fit capacity={numbers['capacity']:g}, "
                f"so it is scaled with the capacity to {name}={value:g}"
            )
        notebooks.write_whole(folder / path.name, notebooks.as_text(notebook))
    return [folder / path.name for path in paths]


def _require_fonts() -> None:
    """Stop on an unknown font. Matplotlib would substitute another and warn at every label."""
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

    `only` may name some of the figures, separated by spaces.
    """
    paths, names = notebooks.chapters(), (only or "").split()
    if names:
        chapter_of = {fig.name: path for path in paths for fig in figures_in(notebooks.read(path))}
        notebooks.require_known("figure", names, sorted(chapter_of))
        paths = list(dict.fromkeys(chapter_of[name] for name in names))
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
    parser.add_argument(
        "--with", dest="numbers", default="", help='such as "capacity=30 threshold=12"'
    )
    asked = parser.parse_args()
    target = notebooks.ROOT / "_build" / "figures"
    files = export(target, " ".join(asked.names), read_numbers(asked.numbers))
    print(f"wrote {len(files)} files to {target}")


if __name__ == "__main__":
    try:
        main()
    except NotebookError as error:
        sys.exit(str(error))
