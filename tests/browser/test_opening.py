"""The opening of a chapter: the set-up code is folded, and the parameters stay visible."""

import ast
import re

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from tests.browser.built import NOTEBOOKS, ROOT, SITE, html
from tools import notebooks
from tools.notebooks import tagged
from tools.site import opening, pages, pdf

WITH_SET_UP = [page for page in NOTEBOOKS if not page.endswith("index.html")]


def stored(page):
    return notebooks.read((ROOT / page).with_suffix(".ipynb"))


def statements(sources):
    return [ast.unparse(one) for source in sources for one in ast.parse(source).body]


def shown(page, selector):
    return [code.get_text() for code in html(page).select(f"{selector} pre")]


def parameters(page):
    cells = (cell for cell in stored(page).cells if not tagged(cell, "open"))
    return statements(cell.source for cell in cells if tagged(cell, "parameters"))


WITH_NUMBERS = [page for page in NOTEBOOKS if parameters(page)]


@pytest.mark.parametrize("page", NOTEBOOKS)
def test_the_page_has_all_of_the_notebooks_code_in_its_order(page):
    sources = [cell.source for cell in stored(page).cells if cell.cell_type == "code"]
    assert statements(shown(page, ".cell_input")) == statements(sources)


@pytest.mark.parametrize("page", WITH_SET_UP)
def test_the_imports_are_in_one_closed_fold_on_the_site_and_in_print(page):
    (fold,) = html(page).select(".tag_set-up details:not([open])")
    assert fold.summary.p.get_text() == "Set-up"
    assert "import restock as rs" in fold.get_text()
    for article in html(page).article, pdf.article(SITE / page, []):
        assert "Set-up" in article.get_text()
        assert page not in WITH_NUMBERS or opening.NOTE not in article.get_text()
    assert "import restock as rs" not in pdf.article(SITE / page, []).get_text()


@pytest.mark.parametrize("page", WITH_NUMBERS)
def test_every_name_that_the_fold_sets_is_explained_in_the_open(page):
    words = [code.get_text() for code in html(page).select(".numbers code")]
    assert set(parameters(page)) <= set(statements(word for word in words if "=" in word))
    explained = {re.search(r"\w+", word)[0] for word in words}
    (folded,) = shown(page, ".tag_set-up")
    assert set(re.findall(r"^(\w+) = ", folded, re.M)) <= explained


@pytest.mark.parametrize("page", WITH_NUMBERS)
def test_the_numbers_come_with_a_download_of_the_whole_notebook(page):
    archive, link = (a["href"] for a in html(page).select(".numbers a[download]"))
    assert archive == "../restock-notebooks.zip", "the notebook alone cannot import the library"
    whole = (ROOT / page).with_suffix(".ipynb")
    assert ((SITE / page).parent / link).read_bytes() == whole.read_bytes()


@pytest.mark.parametrize("page", NOTEBOOKS)
def test_the_zip_is_offered_before_the_student_notebook(page):
    for offer in html(page).select("p.handout"):
        assert [a["href"].rpartition(".")[2] for a in offer.select("a")] == ["zip", "ipynb"]


def test_parameters_tagged_open_stay_in_place_with_their_paragraph(tmp_path):
    cells = [
        new_code_cell("import restock as rs", metadata={"tags": ["setup"]}),
        new_markdown_cell(f"{opening.NOTE} in the next cell."),
        new_code_cell("capacity = 30", metadata={"tags": ["parameters", "open"]}),
        new_code_cell("tank = rs.Model(capacity=capacity)"),
    ]
    on_site = pages.for_the_site("log", new_notebook(cells=cells), tmp_path).cells
    assert [cell.source for cell in on_site] == [cell.source for cell in cells]
    assert [tagged(cell, "hide-cell") for cell in on_site] == [True, False, False, False]
