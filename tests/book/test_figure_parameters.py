"""A figure's files record the parameters that the figure depends on, and no others."""

import copy
from dataclasses import dataclass

import matplotlib.pyplot as plt
import pytest

from restock.plotting import _data
from tests.book.chapters import CHAPTERS, PARAMETERS
from tests.book.rerun import Run, run_cells
from tools import parameters
from tools.site import figures

# Other values for the parameters that are not numbers. A number is multiplied by 1.1.
OTHER_VALUES = {"stock_unit": "litres", "currency": "$", "min_availability": 0.9999}


@dataclass
class Summaries(Run):
    def show(self, ax, name, alt, series=None):
        self.figures[name] = _data.summarise(ax.figure, _data.read(ax.figure))
        plt.close(ax.figure)


def summaries(chapter, changes):
    """The summary of each figure, after running the chapter as far as its last figure."""
    notebook = copy.deepcopy(CHAPTERS[chapter])
    parameters.override(notebook, changes)
    cells = notebook.cells[: figures.figures_in(notebook)[-1].cell + 1]
    return run_cells([cell for cell in cells if cell.cell_type == "code"], {}, Summaries()).figures


# The argument is not called `name`, because this is too slow for `make test ONLY=`.
@pytest.mark.parametrize("chapter", PARAMETERS)
def test_a_figure_records_exactly_the_parameters_that_change_it(chapter):
    values = PARAMETERS[chapter]
    changes = {key: 1.1 * value for key, value in values.items() if type(value) in (int, float)}
    changes |= {key: value for key, value in OTHER_VALUES.items() if key in values}
    book = summaries(chapter, {})
    others = {key: summaries(chapter, {key: value}) for key, value in changes.items()}

    unused = {one: {key for key in changes if others[key][one] == book[one]} for one in book}
    listed = {one: changes.keys() & parameters.UNUSED.get(one, "").split() for one in book}
    assert unused == listed, "list each figure's unused parameters in UNUSED in tools/parameters.py"
