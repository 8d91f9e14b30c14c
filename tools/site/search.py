"""The Sphinx extension that lists all that the book cites by number, for static/search.js."""

import json
import re
from collections.abc import Iterator

from docutils import nodes  # type: ignore[import-untyped]
from sphinx.application import Sphinx

# For each page, its places as [kind, number, anchor].
_places: dict[str, list[list[str]]] = {}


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


def note_places(app: Sphinx, tree: nodes.document, docname: str) -> None:
    places = _places[docname] = []
    for kind, number, node in _numbered(tree, docname):
        node["ids"] = node["ids"] or [nodes.make_id(f"{kind} {number}")]
        places.append([kind, number, node["ids"][0]])
    if not docname.endswith("gallery"):  # which repeats every figure
        figures = re.findall(r'id="(figure-[\w-]+)".*?Figure (\w+\.\d+)\. ', tree.astext(), re.S)
        places += [["Figure", number, anchor] for anchor, number in figures]


def add_places_to_search(app: Sphinx, page: str, *_: object) -> None:
    if page == "search":
        app.add_js_file(None, body=f"const numberedPlaces = {json.dumps(_places)};")
        app.add_js_file("search.js", loading_method="defer")


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("doctree-resolved", note_places)
    app.connect("html-page-context", add_places_to_search)
    return {"parallel_read_safe": True}
