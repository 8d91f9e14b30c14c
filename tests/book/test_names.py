"""Which cell of a chapter may use which name."""

import ast
import builtins

import pytest

from tests.book.chapters import CHAPTERS, PARAMETERS, WITH_A_TANK, body_and_exercises, code_cells
from tools.notebooks import tagged
from tools.site import figures

SCOPES = ast.FunctionDef | ast.Lambda | ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp


def _walk(node, needed, bound):
    """In the order of execution: note the names that are read before they are bound."""
    if isinstance(node, ast.FunctionDef | ast.alias):
        bound.add(getattr(node, "asname", None) or node.name)
    if isinstance(node, SCOPES):
        bound = set(bound)
    if isinstance(node, ast.arg | ast.ExceptHandler):
        bound.add(getattr(node, "arg", None) or node.name)
    elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        bound.add(node.id)
    elif isinstance(node, ast.Name) and node.id not in bound and not hasattr(builtins, node.id):
        needed.add(node.id)
    first = getattr(node, "generators", [getattr(node, part, None) for part in ("iter", "value")])
    for child in sorted(ast.iter_child_nodes(node), key=lambda child: child not in first):
        _walk(child, needed, bound)


def needs_and_gives(cell):
    needed, bound = set(), set()
    _walk(ast.parse(cell.source), needed, bound)
    return needed, bound


def borrowed(cells):
    """Each name that a cell takes from an earlier one: the name, its taker and its giver."""
    givers = {}
    for cell in cells:
        needed, bound = needs_and_gives(cell)
        for name in needed:
            assert name in givers, f"define {name} before the cell that uses it:\n{cell.source}"
            yield name, cell, givers[name]
        givers |= dict.fromkeys(bound, cell)


@pytest.mark.parametrize("name", CHAPTERS)
def test_no_cell_uses_a_name_from_code_that_the_site_folds(name):
    notebook = CHAPTERS[name]
    folded = [notebook.cells[figure.cell] for figure in figures.figures_in(notebook)]
    folded += [cell for cell in notebook.cells if tagged(cell, "solution")]
    for one, taker, giver in borrowed(code_cells(notebook)):
        assert taker in folded or giver not in folded, (
            f"{one} was last set in a figure's or a solution's code, which the site folds away: "
            f"set it in an open cell, or use another name in\n{giver.source}"
        )


@pytest.mark.parametrize("name", WITH_A_TANK)
def test_one_cell_holds_the_parameters_and_each_is_used(name):
    cells = CHAPTERS[name].cells
    place, *others = (index for index, cell in enumerate(cells) if tagged(cell, "parameters"))
    assert not others, "tag only one cell `parameters`"
    found = borrowed(body_and_exercises(CHAPTERS[name])[0])
    givers = {
        (one, giver.id) for one, _, giver in found if one in {*figures.NAMES, *PARAMETERS[name]}
    }
    assert givers == {(one, cells[place].id) for one in PARAMETERS[name]}, (
        "use each parameter in the chapter's body, and set it only in the cell tagged `parameters`"
    )


@pytest.mark.parametrize("name", PARAMETERS)
def test_the_exercises_and_the_body_leave_each_other_alone(name):
    """So the exercises keep the book's numbers, and a figure can be redrawn after them."""
    body, exercises = body_and_exercises(CHAPTERS[name])
    for one, taker, giver in borrowed(body + exercises):
        assert taker in body or giver in exercises or tagged(giver, "setup"), (
            f"an exercise takes {one} from the chapter's body, which a student's notebook lacks: "
            "define it in the exercise, or in a cell tagged `setup`"
        )
    rebound = {one for cell in exercises for one in needs_and_gives(cell)[1]}
    clashes = rebound & {one for one, _, _ in borrowed(body)}
    assert not clashes, f"the body's cells share {clashes}: use another name in the exercise"
