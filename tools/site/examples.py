"""The Sphinx extension that makes the reference's examples run when a reader copies them.

A docstring's example uses the names of its own module. The reader has only `import restock as rs`,
so the library's names get that prefix, and any other name gets an import.
"""

import ast
import doctest
import inspect
import re
import sys
from itertools import groupby
from types import ModuleType
from typing import Any

from sphinx.application import Sphinx

import restock


def _free_names(example: str) -> set[str]:
    """The names that an example uses but does not define."""
    code = "".join(step.source for step in doctest.DocTestParser().get_examples(example))
    used: set[str] = set()
    assigned: set[str] = set()
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.Name):
            (used if isinstance(node.ctx, ast.Load) else assigned).add(node.id)
        elif isinstance(node, ast.alias):
            assigned.add(node.asname or node.name)
    return used - assigned


def _import(name: str, module: ModuleType, listed_in: str) -> str:
    """The statement that imports a name, from a public module if possible."""
    value = getattr(module, name)
    if isinstance(value, ModuleType):
        return f"import {value.__name__}" + f" as {name}" * (name != value.__name__)
    source = getattr(value, "__module__", module.__name__)
    candidates = listed_in, source.partition("._")[0], module.__name__
    home = next(one for one in candidates if getattr(sys.modules.get(one), name, None) is value)
    return f"from {home} import {name}"


def runnable(example: list[str], module: ModuleType, listed_in: str) -> list[str]:
    """The lines of an example from `module`, which the reference lists under `listed_in`."""
    imports = []
    for name in sorted(_free_names("\n".join(example)) & set(vars(module))):
        if name in restock.__all__ and getattr(module, name) is getattr(restock, name):
            bare = re.compile(rf"(?<![\w.\"']){name}\b(?!=[^=])")
            example = [
                bare.sub(f"rs.{name}", line) if line.lstrip()[:4] in (">>> ", "... ") else line
                for line in example
            ]
        else:
            imports.append(_import(name, module, listed_in))
    imports.sort(key=lambda line: line.startswith("from"))
    indent = example[0].partition(">>> ")[0]
    return [f"{indent}>>> {line}" for line in imports] + example


def mend_examples(app: Sphinx, what: str, name: str, thing: Any, _: Any, lines: list[str]) -> None:
    module = inspect.getmodule(getattr(thing, "fget", thing))
    rewritten = []
    for _is_text, group in groupby(lines, key=bool):
        paragraph = list(group)
        if module and paragraph[0].lstrip().startswith(">>> "):
            paragraph = runnable(paragraph, module, listed_in=name.rpartition(".")[0])
        rewritten += paragraph
    lines[:] = rewritten


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("autodoc-process-docstring", mend_examples)
    return {"parallel_read_safe": True}
