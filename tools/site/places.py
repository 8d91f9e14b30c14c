"""The Sphinx extension that gives an anchor to all that the book cites by number."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from docutils import nodes  # type: ignore[import-untyped]
from sphinx.application import Sphinx


class Place(NamedTuple):
    page: str
    anchor: str


PLACES: dict[tuple[str, str], Place] = {}  # by kind and number, as in ("Theorem", "6.1")


def _numbered(tree: nodes.document, docname: str) -> Iterator[tuple[str, str, nodes.Element]]:
    for section in tree.findall(nodes.section):
        if found := re.match(r"Exercise (\w+\.\d+)", section[0].astext()):
            yield "Exercise", found[1], section
        elif found := re.match(r"(\d+)\. ", section[0].astext()):
            if section.parent is tree:
                yield "Chapter", found[1], section
            elif docname.endswith("corrections"):
                yield "Correction", found[1], section
    for quote in tree.findall(nodes.block_quote):
        if found := re.match(r"(Theorem|Lemma|Result) (\d+(?:[A-Z]|\.\d+))", quote.astext()):
            yield found[1], found[2], quote
    for formula in tree.findall(nodes.math_block):
        for number in re.findall(r"\\tag\{(.+?)\}", formula.astext()):
            yield "Equation", number, formula


def note_places(app: Sphinx, tree: nodes.document) -> None:
    page = app.env.docname
    for kind, number, node in _numbered(tree, page):
        node["ids"] = node["ids"] or [nodes.make_id(f"{kind} {number}")]
        PLACES[kind, number] = Place(page, node["ids"][0])
    if not page.endswith("gallery"):  # which repeats every figure
        figure = r'id="(figure-[\w-]+)".*?Figure (\w+\.\d+)\. '
        for anchor, number in re.findall(figure, tree.astext(), re.S):
            PLACES["Figure", number] = Place(page, anchor)


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("doctree-read", note_places)
    return {"parallel_read_safe": False}  # PLACES is filled in this process
