"""The Sphinx extension that gives an anchor to each numbered item and each glossary entry."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from docutils import nodes  # type: ignore[import-untyped]
from sphinx.application import Sphinx


class Place(NamedTuple):
    page: str
    anchor: str


PLACES: dict[tuple[str, str], Place] = {}  # by kind and number, as in ("Theorem", "6.1")
GLOSSARY: dict[Place, list[str]] = {}  # for each row, our term and then its standard names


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


def note_glossary(app: Sphinx, tree: nodes.document) -> None:
    sections = (one for one in tree.findall(nodes.section) if "glossary" in one["ids"])
    for row in (row for section in sections for row in section.findall(nodes.row)):
        if isinstance(row.parent, nodes.tbody):
            term, standard_names = row[0].astext(), row[1].astext().split(";")
            row["ids"] = [nodes.make_id(f"term {term}")]
            names = [name.strip() for name in [term, *standard_names]]
            GLOSSARY[Place(app.env.docname, row["ids"][0])] = names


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
    app.connect("doctree-read", note_glossary)
    return {"parallel_read_safe": False}  # the dictionaries must be filled in this process
