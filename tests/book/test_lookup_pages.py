"""The table of results and the library reference stay true to the chapters and the code."""

import re

import restock as rs
from tests.book.chapters import CHAPTERS, ROOT

RESULTS = (ROOT / "chapters/results.md").read_text(encoding="utf-8")
ROW = re.compile(r"^\| \[(.+?)\]\((.+?)\.ipynb\).* \| (.+) \| `(\S+)::(\w+)` \|$", re.M)


def test_every_result_is_listed_under_its_chapter_and_its_author():
    paper, ours = RESULTS.split("## Our additions")
    listed = {
        (name, chapter, author)
        for author, table in (("paper", paper), ("ours", ours))
        for name, chapter, *_ in ROW.findall(table)
        if name.startswith(("Result", "Lemma", "Theorem"))
    }
    stated = {
        (name, chapter, author)
        for chapter, notebook in CHAPTERS.items()
        for cell in notebook.cells
        for name, author in re.findall(r"> \*\*(\w+ [\w.]+)\*\* \((\w+)\)", cell.source)
    }
    assert listed == stated != set()


def test_the_table_names_real_functions_and_tests():
    rows = ROW.findall(RESULTS)
    assert len(rows) == RESULTS.count("\n| [")
    for _, _, functions, file, test in rows:
        assert set(re.findall(r"\w+", functions)) <= set(rs.__all__)
        source = (ROOT / "tests/library" / file).read_text(encoding="utf-8")
        assert f"def {test}(" in source


def test_the_reference_covers_the_whole_library():
    reference = (ROOT / "chapters/reference.md").read_text(encoding="utf-8")
    assert set(re.findall(r"auto(?:function|class):: (\w+)(?:\(\))?$", reference, re.M)) == set(
        rs.__all__
    )
