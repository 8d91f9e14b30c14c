import csv
from collections import Counter

import numpy as np
import pytest

from tests.book.chapters import CHAPTERS
from tools.site import figures

FIGURES = {name: figures.figures_in(notebook) for name, notebook in CHAPTERS.items()}


@pytest.mark.chapter
def test_names_are_unique():
    uses = Counter(one.name for chapter in FIGURES.values() for one in chapter)
    ((name, count),) = uses.most_common(1)
    assert count == 1, (
        f"two figures are named {name!r}, so one overwrites the other's files: rename the new one"
    )


@pytest.mark.parametrize("name", CHAPTERS)
def test_figures_are_numbered_in_order_and_described(name):
    prefix = {"index": "0", "corrections": "C", "numerics": "A", "your-log": "L"}.get(
        name, name.split("-")[0]
    )
    for n, one in enumerate(FIGURES[name], start=1):
        assert one.number == f"{prefix}.{n}", (
            f"figures are numbered in order: begin the caption of {one.name} with "
            f"'**Figure {prefix}.{n}.**', and correct any text that cites it"
        )
        assert len(one.alt.split()) >= 8, (
            f"the alt text of {one.name} replaces the figure for a blind reader: "
            "describe its shape in a sentence of eight words or more"
        )


def test_one_figure_is_exported_alone_with_its_data(tmp_path):
    files = figures.export(tmp_path, only="dead-time")
    assert {file.name for file in files} == {f"dead-time.{end}" for end in figures.FORMATS}
    with (tmp_path / "dead-time.csv").open(encoding="utf-8") as file:
        curve = [row for row in csv.DictReader(file) if row["series"] == "d = 2 µs"]
    x, y = (np.array([float(row[key]) for row in curve]) for key in "xy")
    assert len(x) == 200
    np.testing.assert_allclose(y, x / (1 + 2 * x), rtol=1e-10)


def test_an_unknown_name_lists_the_known_ones(tmp_path):
    with pytest.raises(SystemExit, match=r"'sample_path'.*sample-path"):
        figures.export(tmp_path, only="sample_path")
