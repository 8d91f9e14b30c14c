"""A chapter's opening on the site: its chores in one fold, and its numbers in a line."""

import ast
from collections.abc import Collection

from nbformat.v4 import new_code_cell, new_markdown_cell

from tools.notebooks import Cell, tagged
from tools.site.downloads import ARCHIVE

NOTE = "Change the numbers"  # opens a paragraph that is for those who can run the notebook
GATHERED = {"Model": "the `Model` of these numbers", "Costs": "their `Costs`"}


def _listed(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def _meaning(statement: ast.stmt, parameters: Collection[str]) -> str | None:
    """What a statement sets, in words, if all that it does is to gather the parameters."""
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
                return f"`**{name}` passes {_listed([f'`{one}`' for one in passed])} by name"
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
    """The leading statements that only gather the parameters, and what they mean."""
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
    names = [*meanings, '`rs` is the <a href="reference.html">library</a>']
    in_code = f" In the code, {'; '.join(names)}." if meanings else ""
    return new_markdown_cell(
        f'<div class="numbers">\n\n**Numbers:** {numbers}.\n\n'
        f"To change them, get [this chapter's notebook]({name}.ipynb). It is also in "
        f'<a href="../{ARCHIVE}.zip" download>{ARCHIVE}.zip</a>, with the library it needs.'
        f"{in_code}\n\n</div>"
    )


def gather_set_up(name: str, cells: list[Cell]) -> Cell | None:
    """Move the chores into one new cell, which is returned. Any other code stays where it is."""
    first = next((n for n, cell in enumerate(cells) if tagged(cell, "setup")), None)
    if first is None:
        return None
    chores = [_cut_imports(cells[first])]
    summary = []
    for index, cell in enumerate(cells):
        if tagged(cell, "parameters"):
            parameters = _assignments(cell.source)
            gathering, meanings = _cut_gathering(cells[index + 1], parameters)
            chores += [cell.source, gathering]
            cell.source = ""
            summary = [_summary(name, parameters, meanings)]
        elif cell.source.startswith(NOTE):
            cell.source = cell.source.partition("\n\n")[2]

    set_up = new_code_cell("\n\n".join(filter(None, chores)), metadata={"tags": ["set-up"]})
    cells[first:first] = [*summary, set_up]
    cells[:] = [cell for cell in cells if cell.source]
    return set_up
