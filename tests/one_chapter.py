"""`python -m tests.one_chapter NAME...` runs the tests of those chapters, which need no site.

They are the notebook under nbval, the tests that the table of results gives for it, its functions'
docstring examples, and from tests/book those that are about it.
"""

import sys

import pytest

from tests.book.chapters import CHAPTERS, EXERCISES, RESULT_ROWS, ROOT
from tools import notebooks


class OnlyChapters:
    """The pytest plug-in that leaves out the other tests."""

    def __init__(self, names):
        self.names = set(names)
        self.labels = {one.label for name in names for one in EXERCISES.get(name, ())}
        self.rows = [row for row in RESULT_ROWS if row.chapter in names]

    def paths(self):
        chapters = [f"chapters/{name}.ipynb" for name in sorted(self.names)]
        library = sorted({f"tests/library/{row.file}" for row in self.rows})
        return [*chapters, "tests/book", *library, "lib"]

    def is_wanted(self, item):
        if item.nodeid.startswith("lib/"):
            return any(item.name.split(".")[-1] in row.functions for row in self.rows)
        if item.nodeid.startswith("tests/library/"):
            return any(item.originalname == row.test for row in self.rows)
        if item.nodeid.startswith("tests/book/"):
            return self.is_about_these(item)
        return True

    def is_about_these(self, item):
        """By a chapter or an exercise among its parameters, or else by its `chapter` mark."""
        parameters = item.callspec.params if hasattr(item, "callspec") else {}
        if parameters.get("name") in CHAPTERS:
            return parameters["name"] in self.names
        if "label" in parameters:
            return parameters["label"] in self.labels
        mark = item.get_closest_marker("chapter")
        return bool(mark) and (not mark.args or not self.names.isdisjoint(mark.args))

    def pytest_collection_modifyitems(self, items):
        items[:] = filter(self.is_wanted, items)


if __name__ == "__main__":
    notebooks.require_known("notebook", sys.argv[1:], CHAPTERS)
    only = OnlyChapters(sys.argv[1:])
    paths = [str(ROOT / path) for path in only.paths()]
    sys.exit(pytest.main(paths, plugins=[only]))
