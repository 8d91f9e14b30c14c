"""The page "Your own log", with its one cell edited as a reader would."""

import ast
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import restock as rs
from tests.book.chapters import CHAPTERS, code_cells, text_of
from tests.book.rerun import Run, run_cells
from tools.notebooks import tagged
from tools.site import figures

pytestmark = pytest.mark.chapter("your-log")

PAGE = CHAPTERS["your-log"]
REGULAR = stats.gamma(4, scale=2.5 / 4)
GAPS = REGULAR.rvs(3000, random_state=5)


def dates_of(gaps, unit="D"):
    seconds = (86_400 * np.cumsum([0, *gaps])).astype("timedelta64[s]")
    stamps = np.datetime64("2020-01-06T00:00:00") + seconds
    return np.unique(stamps.astype(f"datetime64[{unit}]")).astype(str).tolist()


def run_page(*lines, **values):
    """Each line, and each `name = value`, replaces the statement that sets the same name."""
    lines = [*lines, *(f"{name} = {value!r}" for name, value in values.items())]
    edits = {line.split(" = ")[0]: line for line in lines}
    cells = [cell.copy() for cell in code_cells(PAGE)]
    (cell,) = (cell for cell in cells if tagged(cell, "parameters"))
    statements = map(ast.unparse, ast.parse(cell["source"]).body)
    cell["source"] = "\n".join(edits.pop(one.split(" = ")[0], one) for one in statements)
    assert not edits
    return run_cells(map(type(PAGE), cells), {}, Run())


def test_the_page_is_short_and_its_report_is_under_the_cell_to_edit():
    drawn = [PAGE.cells[figure.cell] for figure in figures.figures_in(PAGE)]
    code = "\n".join(cell.source for cell in code_cells(PAGE) if cell not in drawn)
    assert len(re.findall(r"^ *[^#\s]", code, re.M)) <= 60
    assert not any("def " in cell.source for cell in code_cells(PAGE))
    (cell,) = (cell for cell in PAGE.cells if tagged(cell, "parameters"))
    assert cell.outputs[0].text.startswith("Recommendation")


@pytest.mark.parametrize("dates", [dates_of(GAPS[:70]), dates_of(GAPS, "s")], ids=["days", "years"])
def test_a_log_of_visits_gets_advice_near_the_optimum(dates):
    run = run_page(dates=dates)
    advice = run.names["advice"]
    assert rs.average_cost(advice.model, advice.costs, REGULAR) < 1.03 * 34.58
    assert run.text.count("Recommendation") == 1
    (drawn,) = run.figures["log-gaps"]
    assert drawn.columns["y"].tolist() == advice.log.tolist()
    marks = {one.name: one.columns["x"][0] for one in run.figures["own-cost"]}
    assert (marks["recommended"], marks["at present"]) == (advice.threshold, 15)


def test_the_file_and_the_paste_that_the_text_shows_both_work(tmp_path, monkeypatch):
    text = text_of("your-log")
    monkeypatch.chdir(tmp_path)
    dates = dates_of(GAPS[:70])
    pd.DataFrame({"Date": pd.to_datetime(dates)}).to_excel("visits.xlsx", index=False)
    from_file = run_page(re.search(r'`(dates = ".+?")`', text)[1])
    assert (
        from_file.names["advice"].recommended == run_page(dates=dates).names["advice"].recommended
    )
    pasted = run_page(re.search(r"```python\n(dates = .+?)```", text, re.S)[1])
    assert re.search("is short.*3 dates", pasted.text, re.S)


def test_a_german_spreadsheet_and_an_oxygen_tank_in_litres(tmp_path):
    truth = stats.gamma(3, scale=7 / 3)
    days = pd.to_datetime(dates_of(truth.rvs(60, random_state=2)))[::-1]
    rows = [f"{day:%d.%m.%Y};{day:%d.%m.%Y};1.200,5" for day in days]
    table = ["Sauerstoff", "", "Besuch;Geprüft;Liter", *rows, "Summe;;73.230,5"]
    (tmp_path / "Tank.csv").write_bytes("\r\n".join(table).encode("cp1252"))
    oxygen = {"capacity": 6000, "demand_rate": 200, "present_threshold": 2000}
    oxygen |= {"empty_cost": 50_000, "holding_cost": 0.0005, "delivery_cost": 150}
    words = {"stock_unit": "litres", "currency": "CHF", "column": "Besuch"}
    run = run_page(dates=str(tmp_path / "Tank.csv"), **oxygen, **words)
    assert "2,000 litres" in run.text
    assert not re.search("m³|€", run.text + run.words)

    advice = run.names["advice"]
    others = [rs.optimal_threshold(advice.model, advice.costs, one) for one in (advice.log, truth)]
    tanks = replace(advice.model, threshold=[advice.threshold, *others])
    paid, by_log, least = rs.average_cost(tanks, advice.costs, truth)
    assert paid < 1.5 * least < by_log


def test_invoices_stop_the_cell_with_a_question_and_its_answer_runs_the_whole_page():
    tank = rs.Model(capacity=30, threshold=15, demand_rate=2.5, visit_rate=0.4)
    invoices = dates_of(np.diff(rs.simulate(tank, 400, 1, rng=1).deliveries()))
    with pytest.raises(rs.Refusal, match="every_visit_listed"):
        run_page(dates=invoices)
    run = run_page(dates=invoices, every_visit_listed=False)
    assert run.names["advice"].threshold == pytest.approx(16.21, abs=1.5)
    assert "log alone" not in run.words


def test_a_comma_in_a_number_is_explained():
    with pytest.raises(rs.Refusal, match=r"^empty_cost.*remove the comma"):
        run_page("empty_cost = 1,500")
