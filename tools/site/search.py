"""The Sphinx extension that passes the numbered items and the glossary to static/search.js."""

import json

from sphinx.application import Sphinx

from tools.site.places import GLOSSARY, PLACES


def add_places_to_search(app: Sphinx, page: str, *_: object) -> None:
    if page == "search":
        places = [
            {"kind": kind, "number": number, **place._asdict()}
            for (kind, number), place in PLACES.items()
        ]
        app.add_js_file(None, body=f"const numberedPlaces = {json.dumps(places)};")
        glossary = [{"names": names, **place._asdict()} for place, names in GLOSSARY.items()]
        app.add_js_file(None, body=f"const glossary = {json.dumps(glossary)};")
        app.add_js_file("search.js", loading_method="defer")


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("html-page-context", add_places_to_search)
    return {"parallel_read_safe": True}
