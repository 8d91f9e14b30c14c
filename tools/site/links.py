"""The Sphinx extension that makes a name such as "Theorem 6.1" a link to that theorem.

It works on the finished HTML, so it also covers captions, docstrings, source pages and raw HTML.
"""

import re
from html import escape
from typing import Any

from bs4 import BeautifulSoup
from bs4.element import NavigableString, PageElement
from sphinx.application import Sphinx

from tools.site.places import PLACES

_KIND = r"Result|Theorem|Lemma|Figure|Exercise|[Ee]quation|[Cc]orrection"
_NUMBER = r"\(\d+\.\d+\)|\b(?:\d+|[A-Z])\.\d+\b|\b\d+[A-Z]?\b"
_MORE = rf"(?:,|,?\s+(?:and|or|to))\s+(?:{_NUMBER})"
# As in "Results 2B, 4B and 4D". A number in brackets with no word before it is an equation.
_CITATION = re.compile(rf"\b({_KIND})s?\s+(?:{_NUMBER})(?:{_MORE})*|(?<!\w)\(\d+\.\d+\)")
_NOT_PROSE = "a, button, summary, script, style, code, pre, .math"
_PROSE_IN_SOURCE = "pre :is(.sd, .c1, .back-to-result)"  # docstrings and comments


def _cites_itself(text: PageElement, anchor: str) -> bool:
    """Whether the text is inside the box, figure or exercise that has this anchor."""
    return text.find_parent(id=anchor) is not None


def _linked(app: Sphinx, page: str, node: PageElement) -> str:
    """The node's text as HTML, with a link for each result, figure or exercise that it cites."""

    def link_citation(citation: re.Match[str]) -> str:
        kind = (citation[1] or "Equation").capitalize()

        def link_name(name: re.Match[str]) -> str:
            place = PLACES.get((kind, name[1].strip("()")))
            if not place or (place.page == page and _cites_itself(node, place.anchor)):
                return name[0]
            address = f"{app.builder.get_relative_uri(page, place.page)}#{place.anchor}"
            return f'<a class="reference internal" href="{address}">{name[0]}</a>'

        return re.sub(rf"(?:^[A-Za-z]+\s+)?({_NUMBER})", link_name, citation[0])

    return _CITATION.sub(link_citation, escape(node.get_text(), quote=False))


def _link_citations(app: Sphinx, page: str, body: BeautifulSoup) -> None:
    # A notebook can link only to a page or a heading. Such a link is replaced by an exact one.
    for link in body.select("a[href]:not([href*='//'])"):
        words = link.get_text()
        if _CITATION.fullmatch(words) and _linked(app, page, link) != words:
            link.unwrap()

    for text in body.find_all(string=_CITATION):
        assert text.parent
        is_prose = text.parent.css.match(_PROSE_IN_SOURCE) or not text.parent.css.closest(
            _NOT_PROSE
        )
        if is_prose and type(text) is NavigableString:  # and not an HTML comment
            # Outside <pre>, the parser would shrink a docstring's indent to one space.
            markup = f"<pre>{_linked(app, page, text)}</pre>"
            text.replace_with(*BeautifulSoup(markup, "html.parser").select("pre")[0].contents)


def _link_functions(app: Sphinx, page: str, body: BeautifulSoup) -> None:
    described = app.env.domaindata["py"]["objects"]
    for name in body.select("td code:not(a code)"):
        if entry := described.get(f"restock.{name.get_text()}"):
            address = f"{app.builder.get_relative_uri(page, entry.docname)}#{entry.node_id}"
            name.wrap(body.new_tag("a", href=address))


def add_links(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    if "body" not in context:
        return
    body = BeautifulSoup(context["body"], "html.parser")
    _link_citations(app, page, body)
    if page.endswith("results"):
        _link_functions(app, page, body)
    context["body"] = str(body)


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("html-page-context", add_links, priority=600)  # after sources.mark_lines
    return {"parallel_read_safe": True}
