"""The table of results and the library reference stay true to the code."""

import re

import pytest

import restock as rs
from tests.book.chapters import CHAPTERS, RESULT_ROWS, RESULTS, ROOT

pytestmark = pytest.mark.chapter


def test_every_row_of_the_table_can_be_read():
    names = re.findall(r"^\| \[(.+?)\]", RESULTS, re.M)
    assert [row.name for row in RESULT_ROWS if row.chapter in CHAPTERS] == names != [], (
        "write each row of chapters/results.md like "
        "| [Result 5B](5-long-run.ipynb), its mean | `function` | `test_file.py::test_name` |"
    )


def test_the_table_names_real_functions_and_tests():
    for row in RESULT_ROWS:
        for function in row.functions:
            assert function in rs.__all__, (
                f"the row of {row.name} in chapters/results.md names {function}: "
                "import it in lib/restock/__init__.py, and add it to __all__"
            )
        file = ROOT / "tests/library" / row.file
        written = file.exists() and f"def {row.test}(" in file.read_text(encoding="utf-8")
        assert written, (
            f"the row of {row.name} in chapters/results.md names {row.test}: "
            f"write that test in tests/library/{row.file}"
        )


def test_the_reference_covers_the_whole_library():
    reference = (ROOT / "chapters/reference.md").read_text(encoding="utf-8")
    described = re.findall(r"auto(?:function|class|exception):: (\w+)(?:\(\))?$", reference, re.M)
    assert set(described) == set(rs.__all__), (
        "give each name in restock.__all__, and no other, "
        "a line '.. autofunction:: name' in chapters/reference.md"
    )
