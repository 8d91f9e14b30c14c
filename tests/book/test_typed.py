"""A formula written out in a chapter's cell agrees with the library, for many parameter values."""

import contextlib
import io
import re
import warnings

import pytest

from restock.sampling import sample, sample_costs
from tests.book.chapters import CHAPTERS, body_and_exercises
from tests.book.test_parameters import INVENTORIES, SYMBOLS
from tools.notebooks import tagged
from tools.site import figures

# The id of each cell that implements a result, and the name of that result.
TYPED = {
    "2-level": {"typed-2b": "Result 2B"},
    "3-stockout": {"typed-3c": "Result 3C", "typed-3d": "Result 3D"},
    "5-long-run": {"typed-5a": "Result 5A", "typed-5b": "Result 5B"},
    "6-optimum": {"typed-6a": "Result 6A", "typed-6b": "Result 6B", "typed-theorem": "Theorem 6.1"},
}
EXTREMES = {
    name: dict(zip(SYMBOLS, values, strict=True))
    for name, values in {
        "2,000 visits while a full stock drains": (10, 0.05, 1, 200, 20, 1, 0),
        "a mean time too large for a float": (10, 10, 1, 200, 20, 1, 0),
        "no holding cost": (10, 7, 1, 0.5, 20, 0, 0),
        "all costs are zero": (10, 2, 1, 0.5, 0, 0, 0),
    }.items()
}
NUMBERS = {"the book's": {}} | INVENTORIES | EXTREMES

# The last of five printed digits may be rounded up or down. Result 3C is estimated from 10,000
# random draws, with a relative standard error of at most 0.6%.
TOLERANCE = {"typed-3c": 0.025}
ROUNDING = 1e-4

# The simulations are checked in test_parameters.py, so two paths are enough here.
FEW_PATHS = {
    "sample": lambda model, horizon, paths, rng: sample(model, horizon, 2, rng),
    "sample_costs": lambda model, costs, rng: sample_costs(model, costs, 1, 2, rng),
}


def printed_by_typed_cells(name, numbers):
    """Run the cells that the site does not fold, up to the last cell listed in TYPED."""
    notebook = CHAPTERS[name]
    folded = [notebook.cells[one.cell] for one in figures.figures_in(notebook)]
    names, texts = {}, {}
    for cell in body_and_exercises(notebook)[0]:
        if cell in folded or texts.keys() == TYPED[name].keys():
            continue
        with contextlib.redirect_stdout(io.StringIO()) as printed, warnings.catch_warnings():
            warnings.simplefilter("error")
            exec(cell.source, names)
        names |= FEW_PATHS | (numbers if tagged(cell, "parameters") else {})
        if cell.id in TYPED[name]:
            texts[cell.id] = printed.getvalue()
    return texts


def values(text, label):
    """The numbers on the lines with this label, in the format that `compare` prints."""
    found = re.findall(rf"^  {label} +(.+)$", text, re.M)
    return [float(number.replace(",", "").replace("over 1e308", "inf")) for number in found]


@pytest.mark.parametrize("inventory", NUMBERS)
@pytest.mark.parametrize("name", TYPED)
def test_a_typed_value_is_the_librarys(name, inventory):
    texts = printed_by_typed_cells(name, NUMBERS[inventory])
    for cell, result in TYPED[name].items():
        typed, library = values(texts[cell], "this cell"), values(texts[cell], "library")
        assert typed, f"print the cell's own value of {result}, as compare(..., in_cell=) does"
        assert typed == pytest.approx(library, rel=TOLERANCE.get(cell, ROUNDING), abs=0), result


@pytest.mark.parametrize("name", TYPED)
def test_a_typed_cell_stands_under_its_result(name):
    cells = CHAPTERS[name].cells
    for cell, result in TYPED[name].items():
        above = cells[[one.id for one in cells].index(cell) - 1]
        assert re.findall(r"^> \*\*(.+?)\*\*", above.source, re.M)[-1] == result
