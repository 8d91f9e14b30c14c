"""Run Chapter 10's section "Your own log" by itself, with other dates in it."""

from itertools import dropwhile, takewhile

from tests.book.chapters import CHAPTERS
from tests.book.rerun import Run, run_cells
from tools.notebooks import tagged

CELLS = CHAPTERS["10-any-visits"].cells
TEXT = "\n".join(cell.source for cell in CELLS)


def _section():
    """The code cells from the list of dates to the next heading."""
    rest = dropwhile(lambda cell: cell.id != "dates", CELLS)
    section = takewhile(lambda cell: "\n## " not in f"\n{cell.source}", rest)
    return [cell for cell in section if cell.cell_type == "code"]


def own_log(dates=None, **edits):
    """What the section prints and draws. `edits` are those to its two cells."""
    set_up = [cell for cell in CELLS if cell.id == "imports" or tagged(cell, "parameters")]
    own_dates, *section = _section()
    run = run_cells([*set_up, own_dates], edits, Run())
    run.names |= edits
    if dates is not None:
        run.names["dates"] = dates
    return run_cells(section, {}, run)
