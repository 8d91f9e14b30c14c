"""The Sphinx extension that prepares code and printed output for a narrow screen.

A line that is too long continues below its own start, a little further in, and is never broken
inside a number. The lines of a printed table do not wrap: the table scrolls sideways instead.
The styles are in static/book.css.
"""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from bs4 import BeautifulSoup, Tag
from bs4.element import NavigableString, PageElement
from sphinx.application import Sphinx

_DIGITS = r"\d(?:[\d.,_]*\d)?(?:e[-+]?\d+)?"
_NUMBER = re.compile(rf"((?:(?<!\w)[-−])?{_DIGITS}(?: ± {_DIGITS})?)")
_MAX_NUMBER_LENGTH = 26  # a longer run of digits and commas is a list, and may not fit on a line
_INDENT = re.compile(r"(?:>>> |\.\.\. )? *")  # with the prompt of an example
_LINE_NUMBER_MARGIN = 2  # the padding and margin of a line number, in characters
_COLUMN_GAP = re.compile(r"\S  +\S")
_LONG_WORD = re.compile(r"\S{20}")


def table_rows(lines: list[str]) -> list[bool]:
    """For each printed line, whether it belongs to a table of at least two aligned rows."""
    aligned = [bool(_COLUMN_GAP.search(line)) for line in lines]
    # The row with the widest entries may have only single spaces between its columns.
    for n in range(1, len(lines) - 1):
        is_short = len(lines[n]) <= max(len(lines[n - 1]), len(lines[n + 1]))
        aligned[n] |= aligned[n - 1] and aligned[n + 1] and is_short
    padded = [False, *aligned, False]
    return [is_aligned and (padded[n] or padded[n + 2]) for n, is_aligned in enumerate(aligned)]


def _split_into_lines(block: Tag) -> Iterator[list[PageElement]]:
    """The nodes of each line. Pygments closes all of its tags at the end of a line."""
    line: list[PageElement] = []
    for child in list(block.children):
        if isinstance(child, Tag) and child.name == "div":  # a function on a source page
            yield from _split_into_lines(child)
            continue
        parts = [child]
        if isinstance(child, NavigableString) and "\n" in child[:-1]:
            parts = [NavigableString(part) for part in re.findall(r".*\n|.+", child)]
            child.replace_with(*parts)
        for part in parts:
            line.append(part)
            if part.get_text().endswith("\n"):
                yield line
                line = []
    if line:
        yield line


def _wrap(nodes: list[Any], wrapper: Tag) -> Tag:
    nodes[0].insert_before(wrapper)
    wrapper.extend(nodes)
    return wrapper


def _indent(line: Tag) -> int:
    """The number of characters before the line's code begins, with its line number if any."""
    number = line.find(class_="linenos")
    margin = len(number.get_text()) if number else 0
    prefix = _INDENT.match(line.get_text(), margin)
    assert prefix
    return prefix.end() + (_LINE_NUMBER_MARGIN if number else 0)


def _mark_break_points(body: BeautifulSoup, line: Tag) -> None:
    """Forbid a break inside a number, and allow one after a bracket or = in a long word."""
    if _LONG_WORD.search(line.get_text()):
        for punctuation in line.find_all(class_=["p", "o"], string=re.compile(r"[(\[=]$")):
            punctuation.insert_after(body.new_tag("wbr"))
    for text in line.find_all(string=_NUMBER):
        parts = [NavigableString(part) for part in _NUMBER.split(text)]
        text.replace_with(*filter(None, parts))
        for number in parts[1::2]:
            if 1 < len(number) <= _MAX_NUMBER_LENGTH:
                number.wrap(body.new_tag("span", attrs={"class": "number"}))


def prepare_block(body: BeautifulSoup, block: Tag) -> None:
    """Put each line of a <pre> in an element of its own, and each printed table in another."""
    lines = [
        _wrap(nodes, body.new_tag("span", attrs={"class": "line"}))
        for nodes in list(_split_into_lines(block))
    ]
    for line in lines:
        if indent := _indent(line):
            line["style"] = f"--indent: {indent}ch"
        _mark_break_points(body, line)
    if block.find_parent(class_="cell_output"):
        rows = table_rows([line.get_text().rstrip() for line in lines])
        for is_table, group in groupby(zip(rows, lines, strict=True), key=lambda pair: pair[0]):
            if is_table:
                _wrap([line for _, line in group], body.new_tag("span", attrs={"class": "columns"}))


def prepare_page(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    if "<pre" in context.get("body", ""):
        body = BeautifulSoup(context["body"], "html.parser")
        for block in body.select(".highlight > pre:not(#explorer-app *)"):  # filled by its script
            prepare_block(body, block)
        context["body"] = str(body)


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("html-page-context", prepare_page, priority=700)  # after links.add_links
    return {"parallel_read_safe": True}
