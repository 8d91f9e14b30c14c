"""Show a student's Markdown and outputs in a web page without running any script in them."""

from typing import Any

import bleach  # type: ignore[import-untyped]
from bleach.css_sanitizer import CSSSanitizer  # type: ignore[import-untyped]
from jinja2 import pass_context
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

_TAGS = {
    *("div", "span", "p", "br", "hr", "blockquote", "pre", "code", "details", "summary"),
    *("h1", "h2", "h3", "h4", "h5", "h6", "ul", "ol", "li", "dl", "dt", "dd"),
    *("a", "img", "b", "strong", "i", "em", "u", "s", "del", "sub", "sup", "font", "center"),
    *("table", "thead", "tbody", "tr", "th", "td"),
}
_ATTRIBUTES = {"class", "style", "src", "alt", "width", "height", "start", "colspan"}


def without_scripts(html: str) -> str:
    """Keep formatting, links and pictures. Show every other tag as text."""
    return bleach.clean(
        html,
        tags=_TAGS,
        attributes=_is_allowed,
        protocols={"http", "https", "data"},
        css_sanitizer=CSSSanitizer(["text-align"]),
    )


def _is_allowed(tag: str, attribute: str, value: str) -> bool:
    """A picture may have a data: address, but a link may not, since it could hold a page."""
    if attribute == "href":
        return value.startswith(("http://", "https://"))
    return attribute in _ATTRIBUTES


@pass_context
def markdown2html(context: Any, source: str) -> str:
    """Replaces nbconvert's template filter of this name, which keeps scripts."""
    pictures = context.get("cell", {}).get("attachments")
    renderer = IPythonRenderer(escape=False, attachments=pictures, exclude_anchor_links=True)
    return without_scripts(MarkdownWithMath(renderer=renderer).render(source))
