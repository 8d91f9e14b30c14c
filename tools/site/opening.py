"""The opening of a chapter on the site: the set-up code is folded, and the parameters listed."""

import ast
from collections.abc import Collection

from nbformat.v4 import new_code_cell, new_markdown_cell

from tools.notebooks import Cell, tagged
from tools.site.downloads import ARCHIVE

NOTE = "Change the numbers"  # begins a paragraph that makes sense only in a running notebook
GATHERED = {"Model": "the `Model` with these parameters", "Costs": "the `Costs` object"}


def _listed(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def _meaning(statement: ast.stmt, parameters: Collection[str]) -> str | None:
    """A description of what a statement defines, if it only collects parameters in an object."""
    match statement:
        case ast.Assign([ast.Name(name)], ast.Call(ast.Attribute(ast.Name("rs"), kind)) as call):
            if kind not in GATHERED:
                return None
            others = [
                f", with `{ast.unparse(argument)}`"
                for argument in call.keywords
                if argument.arg and ast.unparse(argument.value) not in parameters
            ]
            return f"`{name}` is {GATHERED[kind]}" + "".join(others)
        case ast.Assign([ast.Name(name)], ast.Dict(_, values)):
            passed = [ast.unparse(value) for value in values]
            if passed and set(passed) <= set(parameters):
                names = _listed([f"`{one}`" for one in passed])
                return f"`**{name}` passes {names} as keyword arguments"
    return None


def _cut(cell: Cell, statements: list[ast.stmt]) -> str:
    """Take these leading statements out of a cell, with their comments."""
    lines = cell.source.splitlines()
    end = statements[-1].end_lineno if statements else 0
    cell.source = "\n".join(lines[end:]).strip()
    return "\n".join(lines[:end])


def _cut_imports(cell: Cell) -> str:
    statements = ast.parse(cell.source).body
    return _cut(cell, [one for one in statements if isinstance(one, ast.Import | ast.ImportFrom)])


def _cut_gathering(cell: Cell, parameters: Collection[str]) -> tuple[str, list[str]]:
    """Remove the leading statements that only collect parameters, and describe each one."""
    statements, meanings = [], []
    for statement in ast.parse(cell.source).body if cell.cell_type == "code" else []:
        if not (meaning := _meaning(statement, parameters)):
            break
        statements.append(statement)
        meanings.append(meaning)
    return _cut(cell, statements), meanings


def _assignments(code: str) -> dict[str, str]:
    return {
        ast.unparse(statement.targets[0]): ast.get_source_segment(code, statement.value) or ""
        for statement in ast.parse(code).body
        if isinstance(statement, ast.Assign)
    }


def _summary(name: str, parameters: dict[str, str], meanings: list[str]) -> Cell:
    numbers = ", ".join(f"`{parameter}={value}`" for parameter, value in parameters.items())
    names = [*meanings, '`rs` is the <a href="reference.html">book’s library</a>']
    in_code = f" In the code, {'; '.join(names)}." if meanings else ""
    return new_markdown_cell(
        f'<div class="numbers">\n\n**Parameters:** {numbers}.\n\n'
        f'To change them, download <a href="../{ARCHIVE}.zip" download>{ARCHIVE}.zip</a>, '
        f"which contains [this chapter's notebook]({name}.ipynb) and the library that it imports."
        f"{in_code}\n\n</div>"
    )


def _cut_parameters(cells: list[Cell], index: int, name: str) -> tuple[list[str], Cell]:
    """Remove the parameters from the page. Return their code, and a cell that summarises them."""
    code, cells[index].source = cells[index].source, ""
    parameters = _assignments(code)
    gathering, meanings = _cut_gathering(cells[index + 1], parameters)
    for cell in cells:
        if cell.source.startswith(NOTE):
            cell.source = cell.source.partition("\n\n")[2]
    return [code, gathering], _summary(name, parameters, meanings)


def gather_set_up(name: str, cells: list[Cell]) -> Cell | None:
    """Move the imports and the parameters into one new cell, and return that cell.

    A cell of parameters that is also tagged `open` stays where it is, as all other code does.
    """
    first = next((n for n, cell in enumerate(cells) if tagged(cell, "setup")), None)
    if first is None:
        return None
    code, summaries = [_cut_imports(cells[first])], []
    for index, cell in enumerate(cells):
        if tagged(cell, "parameters") and not tagged(cell, "open"):
            parameter_code, summary = _cut_parameters(cells, index, name)
            code += parameter_code
            summaries.append(summary)

    set_up = new_code_cell("\n\n".join(filter(None, code)), metadata={"tags": ["set-up"]})
    cells[first:first] = [*summaries, set_up]
    cells[:] = [cell for cell in cells if cell.source]
    return set_up
