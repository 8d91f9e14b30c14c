"""The Sphinx extension that corrects the theme's markup. static/book.js corrects its behaviour."""

import re
from typing import Any

from docutils import nodes  # type: ignore[import-untyped]
from sphinx.application import Sphinx


def keep_punctuation_with_maths(app: Sphinx, tree: nodes.document, docname: str) -> None:
    """Prevent a line break between a formula and the bracket or comma next to it."""
    for formula in list(tree.findall(nodes.math)):
        siblings = formula.parent
        index = siblings.index(formula)
        group = nodes.inline(classes=["unbroken"])
        siblings[index] = group
        group += formula
        for side, touching in (index - 1, r"[(\[“]+\Z"), (index + 1, r"\A[\w.,;:?!)\]”’\xa0∎]+"):
            text = siblings[side] if 0 <= side < len(siblings) else None
            if isinstance(text, nodes.Text) and (found := re.search(touching, text)):
                siblings[side] = nodes.Text(re.sub(touching, "", text))
                group.insert(0 if side < index else len(group), nodes.Text(found[0]))


def let_test_names_wrap(app: Sphinx, tree: nodes.document, docname: str) -> None:
    """Test names are too long for a table cell, so allow a line break after each underscore."""
    for name in list(tree.findall(nodes.literal)):
        if ".py::test_" in (text := name.astext()):
            name.clear()
            for part in re.split(r"(?<=_)|(?<=::)|(?=\.py::)", text):
                name += [nodes.Text(part), nodes.raw("", "<wbr>", format="html")]


def drop_thebe(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """The book has no live kernel, and thebe's scripts log errors on every page."""
    for kind in ("script_files", "css_files"):
        context[kind][:] = [
            asset
            for asset in context[kind]
            if "thebe" not in f"{asset.filename}{asset.attributes.get('body', '')}".lower()
        ]


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("doctree-resolved", keep_punctuation_with_maths)
    app.connect("doctree-resolved", let_test_names_wrap)
    app.connect("html-page-context", drop_thebe, priority=900)
    return {"parallel_read_safe": True}
