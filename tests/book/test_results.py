"""Each boxed result has its row in the table, and source lines that really compute it."""

import inspect
import re
import sys
from pathlib import Path

import pytest

import restock as rs
from tests.book.chapters import CHAPTERS, RESULT_ROWS, boxes
from tests.library.cases import COSTS, EXAMPLE, setting
from tools.site import sources

PACKAGE = Path(rs.__file__).parent
FEE = rs.Costs(empty=20, holding=1, delivery=7)
# For each result's number, a call that runs the lines which its box links to.
CALLS = {
    "1A": lambda: (rs.delivery_rate(EXAMPLE), rs.level(EXAMPLE, 8).atoms()),
    "1B": lambda: rs.Model(**vars(EXAMPLE)),
    "(2.1) 2B": lambda: rs.level(EXAMPLE, 20).cdf(5),
    "2.1": lambda: rs.waiting_probability(EXAMPLE, 20),
    "2A": lambda: rs.renewal_density(EXAMPLE, 20),
    "2C": lambda: rs.level(EXAMPLE, 8).atoms(),
    "3A": lambda: rs.delivery_count(EXAMPLE).pmf(2),
    "3B": lambda: rs.delivery_amount(EXAMPLE).cdf(8),
    "3C 4C": lambda: rs.first_passage(EXAMPLE).cdf(30),
    "3D": lambda: rs.first_passage(EXAMPLE).mean(),
    "3E": lambda: rs.first_passage(EXAMPLE).sf(5000),
    "4A 4B": lambda: rs.stays_above(EXAMPLE, [1, 5], 20, 22),
    "4D": lambda: rs.first_passage(EXAMPLE, start=2).sf(20),
    "(5.1) 5A": lambda: rs.stationary(EXAMPLE).pdf(3),
    "5B": lambda: rs.stationary(EXAMPLE).mean(),
    "6A": lambda: rs.cycle_cost(EXAMPLE, COSTS),
    "6B": lambda: rs.average_cost(EXAMPLE, COSTS),
    "6C": lambda: (rs.cost_slope(EXAMPLE, COSTS), rs.slope_terms(EXAMPLE, COSTS)),
    "6.1 6D 7.1 7A 10.2": lambda: rs.optimal_policy(FEE, **setting(EXAMPLE), min_availability=0.99),
    "7.2 7B": lambda: rs.optimal_policy(FEE, demand_rate=1, visit_rate=0.5, min_availability=0.99),
    "10C": lambda: rs.with_tail([1, 2, 2, 3, 5]),
    "10A 10B 10.1": lambda: rs.optimal_threshold(EXAMPLE, COSTS, [1, 2, 3]),
}

every_chapter = pytest.mark.parametrize("name", CHAPTERS)


def functions_run(call):
    """The code of each function that a call enters."""
    entered = set()
    sys.setprofile(lambda frame, *_: entered.add(frame.f_code))
    try:
        call()
    finally:
        sys.setprofile(None)
    return entered


def holds(code, lines):
    """Whether `code` is the function that claims `lines`."""
    file = PACKAGE.joinpath(*lines.module.split(".")).with_suffix(".py")
    last = max(line or 0 for *_, line in code.co_lines())
    return Path(code.co_filename) == file and code.co_firstlineno <= lines.first <= last


@every_chapter
def test_each_box_names_its_author_and_has_a_row_in_the_table(name):
    stated = set()
    for box in boxes(CHAPTERS[name]):
        opening = re.match(r"\*\*(.+?)\*\* \((paper|ours)\)", box)
        assert opening, f"open this box like '> **Result 5C** (ours).' or with '(paper)': {box}"
        stated.add(opening.groups())

    rows = [row for row in RESULT_ROWS if row.chapter == name]
    listed = {(row.name, row.author) for row in rows}
    for result, author in stated - listed:
        assert result.startswith("Equation"), (
            f"give {result} a row in chapters/results.md, in the table for '{author}', like "
            f"| [{result}]({name}.ipynb), what it is | `function` | `test_file.py::test_name` |"
        )
    for result, author in listed - stated:
        assert result.startswith(("Equation", "Section")), (
            f"chapters/results.md lists {result}, so {name} needs a box '> **{result}** ({author})'"
        )


@every_chapter
def test_each_box_links_to_lines_that_really_run(name):
    for box in boxes(CHAPTERS[name]):
        title = box.split("**")[1]
        number = title.split()[1]
        wanted = sources.results_named(title)
        claims = [(names, lines) for names, lines in sources.claims() if names & wanted]
        assert any(number in names for names, _ in claims), (
            f"nothing claims {title}: open the docstring of the function that computes it with "
            f"'{title}', so that the site can link the box to it"
        )

        calls = [call for numbers, call in CALLS.items() if number in numbers.split()]
        assert len(calls) == 1, (
            f"{title} needs one entry in CALLS, in tests/book/test_results.py, like "
            f'"{number}": lambda: rs.your_function(EXAMPLE)'
        )
        entered = functions_run(calls[0])
        for _, lines in claims:
            assert any(holds(code, lines) for code in entered), (
                f"{title} links to {lines.module}.py:{lines.first}, which its entry in CALLS never "
                "runs: mend the entry, or name the result in the function that does the work"
            )


@pytest.mark.chapter
def test_each_function_of_a_model_refuses_anything_else():
    for function in filter(inspect.isfunction, vars(rs).values()):
        parameters = inspect.signature(function).parameters
        if "model" in parameters:
            needed = {name: 1 for name, one in parameters.items() if one.default is one.empty}
            with pytest.raises((TypeError, AttributeError)) as refusal:
                function(**needed)
            assert "model must be a restock.Model" in str(refusal.value), (
                f"begin {function.__name__} with questions.check_model(model)"
            )
