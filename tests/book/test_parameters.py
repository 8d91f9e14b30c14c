"""The chapters stay true when a reader changes the numbers in their `parameters` cell."""

import csv
import re

import numpy as np
import pytest

import restock as rs
from tests.book.chapters import CHAPTERS, PARAMETERS, WITH_A_TANK
from tests.book.rerun import false_lines, refusals, rerun, stray_overlays
from tools.site import figures

# New units for one old unit. None is a power of 2, so rounding differs too.
STOCK, TIME, MONEY = 3.7e-7, 8.3e5, 0.061
UNITS = {
    "capacity": STOCK,
    "threshold": STOCK,
    "demand_rate": STOCK / TIME,
    "visit_rate": 1 / TIME,
    "empty_cost": MONEY / TIME,
    "holding_cost": MONEY / TIME / STOCK,
    "delivery_cost": MONEY,
    "month": TIME,
}
SYMBOLS = [name for name in UNITS if name != "month"]
INVENTORIES = {
    name: dict(zip(SYMBOLS, values, strict=True))
    for name, values in {
        "refilled only when empty": (7, 0, 2, 1, 3, 1, 0),
        "refilled at every visit": (0.3, 0.3, 0.1, 0.7, 90, 1.5, 0),
        "rare visits": (2e6, 1.5e6, 4e5, 0.002, 1.4e6, 1, 5e4),
        "frequent visits": (30, 12, 2.5, 4, 400, 1.5, 60),
        "cash machine": (100_000, 30_000, 8000, 0.25, 900, 0.0002, 150),
    }.items()
}

# The parameter that each expected refusal names, in order.
TARGETS = ["min_availability"] * 2  # that Chapter 7's tank cannot meet
REFUSALS = {
    ("3-stockout", "refilled only when empty"): ["threshold"] * 2,
    ("7-deliveries", "the book's"): TARGETS[:1],
    ("7-deliveries", "refilled only when empty"): TARGETS,
    ("7-deliveries", "refilled at every visit"): TARGETS,
    ("7-deliveries", "rare visits"): TARGETS,
    ("7-deliveries", "cash machine"): TARGETS,
    ("7-deliveries", "free"): [*["costs.holding"] * 3, "min_availability", "costs.holding"],
}

MUST_ANSWER = "mend the cell, or if the library is right to refuse, list that in REFUSALS"
MUST_AGREE = "a formula must agree with the simulation on its line, or with the points in its panel"
MUST_SCALE = "let every time, level and price in the code follow from the `parameters` cell"


def test_the_inventories_cover_each_case_of_the_theorem():
    cases = set()
    for one in INVENTORIES.values():
        costs = rs.Costs(empty=one["empty_cost"], holding=one["holding_cost"])
        cases.add(rs.optimal_case(costs, **{name: one[name] for name in figures.POSITIVE}))
    assert cases == {"zero", "interior", "capacity"}


@pytest.mark.parametrize("name", WITH_A_TANK)
def test_a_change_of_units_only_rescales_the_figures(name):
    numeric = {key: value for key, value in PARAMETERS[name].items() if not isinstance(value, str)}
    assert set(numeric) <= set(UNITS), "give the new parameter its unit in UNITS"
    book = rerun(name, {})
    other = rerun(name, {key: value * UNITS[key] for key, value in numeric.items()}, day=TIME)
    assert not false_lines(book) + false_lines(other) + stray_overlays(book), MUST_AGREE
    assert refusals(book) == refusals(other) == REFUSALS.get((name, "the book's"), []), MUST_ANSWER
    assert len(other.text.splitlines()) == len(book.text.splitlines()), MUST_SCALE
    factors = [1, TIME, 1 / STOCK, MONEY / TIME**2, *UNITS.values()]
    for figure, all_series in book.figures.items():
        for old, new in zip(all_series, other.figures[figure], strict=True):
            for key, values in old.columns.items():
                close = {"rtol": 1e-6, "atol": 1e-9 * abs(values).max()}
                assert any(
                    np.allclose(new.columns[key] / factor, values, **close) for factor in factors
                ), f"{key} of {old.name!r} in figure {figure}: {MUST_SCALE}"


@pytest.mark.parametrize("inventory", INVENTORIES)
@pytest.mark.parametrize("name", WITH_A_TANK)
def test_formula_agrees_with_simulation_on_another_inventory(name, inventory):
    run = rerun(name, INVENTORIES[inventory])
    assert list(run.figures) == [one.name for one in figures.figures_in(CHAPTERS[name])]
    assert not false_lines(run) + stray_overlays(run), MUST_AGREE
    assert refusals(run) == REFUSALS.get((name, inventory), []), MUST_ANSWER
    assert not re.findall(r".*\de\+0\d.*", run.text + run.words), "write it with plain"


@pytest.mark.parametrize("name", ["6-optimum", "7-deliveries", "8-village"])
def test_costs_of_nothing_stop_no_chapter(name):
    run = rerun(name, {key: 0 for key in UNITS if key.endswith("_cost")})
    assert not false_lines(run)
    assert refusals(run) == REFUSALS.get((name, "free"), []), MUST_ANSWER


@pytest.mark.parametrize("name", ["8-village", "10-any-visits"])
def test_the_unit_and_the_currency_are_the_readers(name):
    run = rerun(name, {"stock_unit": "litres", "currency": "$"})
    assert not re.search("m³|€", run.text + run.words)
    assert all(word in shown for word in ("litres", "$") for shown in (run.text, run.words))


def test_a_slip_in_a_cell_is_not_taken_for_a_refusal(monkeypatch):
    monkeypatch.setattr(rs, "stockout_tail", lambda _: np.ones(2) + np.ones(3))
    with pytest.raises(ValueError, match="could not be broadcast"):
        rerun("3-stockout", {})


def test_the_comparisons_notice_a_formula_for_another_inventory(monkeypatch):
    near = rs.Model(capacity=10, threshold=4.5, demand_rate=1, visit_rate=0.5)
    monkeypatch.setattr(rs, "level", lambda _, t, right=rs.level: right(near, t))
    run = rerun("2-level", {})
    assert false_lines(run)
    assert set(stray_overlays(run)) >= {"ringing", "level-cdf", "level-law"}


def test_the_tail_meets_its_limit_with_another_threshold():
    text = rerun("3-stockout", {"threshold": 9, "visit_rate": 1}).text
    exact, limit = re.search(r"exact +(\S+)\n +Result 3E +(\S+)", text).groups()
    assert float(exact) < 0.99
    assert exact == limit
    assert "too rare to simulate" in text


def test_an_oil_tanks_own_a1_is_in_sight():
    oil = dict(zip(SYMBOLS, (1200, 400, 9, 1 / 30, 50, 0.002, 40), strict=True))
    draw = rerun("6-optimum", oil).names["draw_terms_for"]
    ax = draw(oil["empty_cost"])
    (A1,) = (line.get_ydata() for line in ax.lines if line.get_label() == "A₁, C₁ = 50")
    assert np.mean(ax.get_ylim()[1] > A1) > 1 / 3
    assert ax.get_title("left") == "C₁ = 50: α* = 1,200"


def test_the_map_of_cases_grows_to_hold_the_readers_inventory():
    run = rerun("6-optimum", {"capacity": 30, "empty_cost": 0.3})
    (marks,) = (one.columns for one in run.figures["case-map"] if "examples" in one.name)
    assert marks["x"].tolist() == [15] * 3
    assert run.names["left"] < 15 < run.names["right"]
    assert run.names["bottom"] < marks["y"].min() < marks["y"].max() < run.names["top"]


def test_a_figure_is_redrawn_with_other_numbers(tmp_path):
    figures.export(tmp_path, "sample-path", figures.read_numbers("capacity=30  threshold = 12"))
    with (tmp_path / "sample-path.csv").open(encoding="utf-8") as file:
        heights = {row["series"]: row["y"] for row in csv.DictReader(file)}
    assert (heights["β"], heights["α"]) == ("30", "12")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("beta=3", "'beta'; choose from capacity"),
        ("capacity", "capacity must be a number"),
        ("capacity=ten", "capacity must be a number.*'ten'"),
        ("capacity=1 capacity=2", "twice"),
        ("visit_rate=0", "visit_rate must be finite and greater than 0, got 0"),
        ("empty_cost=-1", "empty_cost must be finite and at least 0, got -1"),
        ("threshold=nan", "threshold must be finite"),
        ("visit_rate=1e9", "must be at most 2000, got 1e"),
        ("capacity=3 threshold=4", r"threshold must be at most capacity \(3\), got 4"),
    ],
)
def test_bad_numbers_are_refused_before_anything_is_drawn(tmp_path, text, message):
    with pytest.raises(SystemExit, match=message):
        figures.export(tmp_path, numbers=figures.read_numbers(text))
    assert not list(tmp_path.iterdir())
