"""The Sphinx extension that links each boxed result to the lines that compute it.

A function claims results by opening its docstring with their names, as in "Results 3C and 4C".
"""

import ast
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from docutils import nodes  # type: ignore[import-untyped]
from sphinx.application import Sphinx
from sphinx.builders.html import StandaloneHTMLBuilder

import restock

_PACKAGE = Path(restock.__file__).parent
_KIND = r"(?:Result|Theorem|Lemma|Equation)s? "
_NUMBER = r"\(?(\d+(?:[A-Z]|\.\d+))\)?"
_NAMES = re.compile(rf"{_KIND}{_NUMBER}(?: (?:and|to) (?:{_KIND})?{_NUMBER})?")


@dataclass(frozen=True)
class Lines:
    module: str  # within the package, such as "passage" or "_numerics.geometric_sum"
    first: int
    last: int
    cited: str = ""  # the results' names, if the docstring that gives them is above these lines

    @property
    def path(self) -> str:
        return self.module.replace(".", "/")

    @property
    def page(self) -> str:
        return f"_modules/restock/{self.path}"


def results_named(text: str) -> set[str]:
    """The results named at the start of a text. An equation's number keeps its brackets."""
    opening = _NAMES.match(text)
    return set(re.findall(r"\(?\d+(?:[A-Z]|\.\d+)\)?", opening[0])) if opening else set()


@cache
def claims() -> list[tuple[set[str], Lines]]:
    public_first = [*sorted(_PACKAGE.glob("*.py")), *sorted(_PACKAGE.glob("_*/*.py"))]
    return [claim for path in public_first for claim in _claims_in(path)]


def _claims_in(path: Path) -> Iterator[tuple[set[str], Lines]]:
    module = ".".join(path.relative_to(_PACKAGE).with_suffix("").parts)
    tree = ast.parse(path.read_text(encoding="utf-8"))
    functions = (node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef))
    for function in sorted(functions, key=lambda node: node.lineno):
        docstring = ast.get_docstring(function) or ""
        if not (opening := _NAMES.match(docstring)):
            continue
        names, last = results_named(docstring), function.end_lineno or 0
        if "\n" in docstring:  # the marked lines start after a long docstring
            yield names, Lines(module, function.body[1].lineno, last, cited=opening[0])
        else:
            yield names, Lines(module, function.lineno, last)


def link_results(app: Sphinx, tree: nodes.document, docname: str) -> None:
    for box in tree.findall(nodes.block_quote):
        wanted = results_named(box.astext())
        note = nodes.paragraph(classes=["source-lines"])
        for lines in (lines for names, lines in claims() if names & wanted):
            page = app.builder.get_relative_uri(docname, lines.page)
            words = f"{lines.path}.py:{lines.first}"
            note += nodes.Text(", " if note.children else "Source: ")
            note += nodes.reference("", words, refuri=f"{page}#line-{lines.first}", internal=True)
        if note.children:
            box += note


def private_pages(app: Sphinx) -> Iterator[tuple[str, dict[str, str], str]]:
    """Add a source page for each private module that computes a result. Sphinx omits these."""
    assert isinstance(app.builder, StandaloneHTMLBuilder)
    private = {lines.module: lines for _, lines in claims() if lines.module.startswith("_")}
    for module, lines in private.items():
        code = (_PACKAGE / f"{lines.path}.py").read_text(encoding="utf-8")
        listing = app.builder.highlighter.highlight_block(code, "python", linenos="inline")
        title = f"restock.{module}"
        body = f"<h1>Source code for {title}</h1>{listing}"
        yield lines.page, {"title": title, "body": body}, "page.html"


def mark_lines(app: Sphinx, page: str, _: str, context: dict[str, str], tree: object) -> None:
    for _names, lines in claims():
        if page == lines.page:
            for n in range(lines.first, lines.last + 1):
                anchor = f' id="line-{n}"' * (n == lines.first)
                marked = rf'<span class="linenos result"{anchor}>\1'
                if anchor and lines.cited:  # links.py makes it a link
                    marked = (
                        f'<span class="back-to-result">In the book: {lines.cited}\n</span>{marked}'
                    )
                context["body"] = re.sub(
                    rf'<span class="linenos">( *{n}<)', marked, context["body"]
                )


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("doctree-resolved", link_results)
    app.connect("html-collect-pages", private_pages)
    app.connect("html-page-context", mark_lines)
    return {"parallel_read_safe": True}
