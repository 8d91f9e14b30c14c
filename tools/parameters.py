"""Read and change the cell tagged `parameters`, and list the parameters that each figure uses."""

import ast
import re
from contextlib import suppress
from typing import Any

from nbformat import NotebookNode

_COSTS = "empty_cost holding_cost delivery_cost"
_UNITS = "stock_unit currency"
# A figure's files record all the parameters of its chapter, except those listed for it here.
# tests/book/test_figure_parameters.py changes each parameter in turn to check this table.
UNUSED = {
    "stockout-mean": "threshold",
    "trade-off": "threshold",
    "cost-curve": "threshold",
    "slope-terms": "threshold",
    "cost-cases": "threshold",
    "case-map": "threshold",
    "delivery-fee": "delivery_cost",
    "order-quantity": "capacity",
    "misjudging": f"month {_UNITS}",
    "visit-patterns": f"capacity demand_rate month {_COSTS} {_UNITS}",
    "cost-by-pattern": "month",
    "waiting-cost": "delivery_cost",
    "log-length": "stock_unit",
    "replayed-rounds": "visit_rate",
    "log-gaps": (
        f"capacity demand_rate {_COSTS} {_UNITS} "
        "present_threshold min_availability every_visit_listed"
    ),
}


def _statements(cell: NotebookNode) -> list[ast.stmt]:
    """A code cell's Python statements, without Jupyter commands such as `%matplotlib inline`."""
    return ast.parse(re.sub(r"^[%!].*", "", cell.source, flags=re.M)).body


def _names(statement: ast.stmt, context: type[ast.expr_context]) -> list[str]:
    names = (node for node in ast.walk(statement) if isinstance(node, ast.Name))
    return [name.id for name in names if isinstance(name.ctx, context)]


def _cells(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", ())]


def _definitions(notebook: NotebookNode) -> list[ast.stmt]:
    """The statements up to the last parameter. The cell may go on to call the library, `rs`."""
    statements = [one for cell in _cells(notebook) for one in _statements(cell)]
    while statements and (
        not _names(statements[-1], ast.Store) or "rs" in _names(statements[-1], ast.Load)
    ):
        statements.pop()
    return statements


def _assigned(statements: list[ast.stmt]) -> list[str]:
    return list(dict.fromkeys(name for one in statements for name in _names(one, ast.Store)))


def values(notebook: NotebookNode) -> dict[str, Any]:
    """The parameters' values, found by running only their definitions and the first imports."""
    if not (definitions := _definitions(notebook)):
        return {}
    first = next(cell for cell in notebook.cells if cell.cell_type == "code")
    imports = [one for one in _statements(first) if isinstance(one, ast.Import | ast.ImportFrom)]
    found: dict[str, Any] = {}
    exec(compile(ast.Module([*imports, *definitions], []), "parameters", "exec"), found)
    return {name: found[name] for name in _assigned(definitions) if name in found}


def override(notebook: NotebookNode, numbers: dict[str, Any]) -> None:
    """Assign each value just after the line that it overrides, so that later lines use it."""
    for cell in _cells(notebook):
        lines = []
        for statement in _statements(cell):
            lines.append(ast.unparse(statement))
            lines += [f"{n} = {numbers[n]!r}" for n in _assigned([statement]) if n in numbers]
        cell.source = "\n".join(lines)


def used_by_figures(notebook: NotebookNode) -> dict[str, list[str]]:
    """The names of the parameters that each figure uses. The key "" is for any other figure."""
    names = []
    with suppress(SyntaxError):  # running the notebook gives a better message
        names = _assigned(_definitions(notebook))
    used = {fig: [n for n in names if n not in unused.split()] for fig, unused in UNUSED.items()}
    return {"": names, **used}
