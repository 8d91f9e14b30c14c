"""`python -m tests.one_chapter NAME...` runs the tests of those chapters, which need no site.

They are the notebook under nbval, the tests that the table of results gives for it, its functions'
docstring examples, and from tests/book those that are about it. The first failure stops the run.
"""

import sys

import pytest

from tests.book.chapters import CHAPTERS, EXERCISES, RESULT_ROWS, ROOT
from tools import notebooks

OPTIONS = "-p tests.one_chapter --exitfirst -n auto --maxprocesses 4 --dist loadgroup"


class OnlyChapters:
    """Which tests are about these chapters."""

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


def pytest_addoption(parser):
    parser.addoption("--chapters", type=str.split)


@pytest.hookimpl(tryfirst=True)  # before xdist reads the groups
def pytest_collection_modifyitems(config, items):
    items[:] = filter(OnlyChapters(config.option.chapters).is_wanted, items)
    items.sort(key=lambda item: item.path.name == "test_parameters.py")  # the slow reruns last
    for item in items:
        if item.path.suffix == ".ipynb":  # a notebook's cells share a kernel, and so a worker
            item.add_marker(pytest.mark.xdist_group(item.path.stem))


if __name__ == "__main__":
    names = sys.argv[1:]
    notebooks.require_known("notebook", names, CHAPTERS)
    paths = [str(ROOT / path) for path in OnlyChapters(names).paths()]
    sys.exit(pytest.main([*paths, *OPTIONS.split(), f"--chapters={' '.join(names)}"]))
