"""Chapter 10's section "Your own log" on logs as readers paste them."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import restock as rs
from tests.book.own_log import TEXT, own_log

pytestmark = pytest.mark.chapter("10-any-visits")

REGULAR = stats.gamma(4, scale=2.5 / 4)
GAPS = REGULAR.rvs(3000, random_state=5)


def dates_of(gaps, unit="D"):
    seconds = (86_400 * np.cumsum([0, *gaps])).astype("timedelta64[s]")
    stamps = np.datetime64("2020-01-06T00:00:00") + seconds
    return np.unique(stamps.astype(f"datetime64[{unit}]")).astype(str).tolist()


DATES = dates_of(GAPS[:70])
OXYGEN = {"capacity": 6000, "demand_rate": 200, "empty_cost": 50_000, "holding_cost": 0.0005}
OXYGEN |= {"delivery_cost": 150, "present_threshold": 2000}


def advice(text):
    """The recommended threshold and its forecast."""
    found = re.search(r"Advised, (\S+) \S+: \D+(\S+) a day", text)
    return tuple(float(number.replace(",", "")) for number in found.groups())


@pytest.mark.parametrize("dates", [None, DATES, dates_of(GAPS, "s")], ids=["book", "days", "years"])
def test_a_sound_log_gets_sound_advice(dates):
    run = own_log(dates)
    assert advice(run.text) == pytest.approx((9.05, 34.58), abs=2.5)
    assert not re.search("No answer|truth", run.text)
    (drawn,) = run.figures["log-gaps"]
    assert drawn.columns["y"].tolist() == run.names["log"].tolist()


def test_the_two_ways_that_the_text_shows_both_work(tmp_path, monkeypatch):
    file, paste = re.findall(r"```python\n(dates = .+?)```", TEXT, re.S)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "visits.csv").write_text("\n".join(DATES))
    names = {}
    exec(file, names)
    assert own_log(names["dates"]).text == own_log(DATES).text
    exec(paste, names)
    text = own_log(names["dates"]).text
    assert "Read 3 dates in column 'Datum', from 21 May 2026 to 28 May 2026" in text
    assert "at least 5 gaps" in text


def test_a_german_spreadsheet_and_an_oxygen_tank_in_litres(tmp_path):
    truth = stats.gamma(3, scale=7 / 3)
    days = pd.to_datetime(dates_of(truth.rvs(60, random_state=2)))[::-1]
    rows = [f"{day:%d.%m.%Y};{day:%d.%m.%Y};1.200,5" for day in days]
    table = ["Sauerstoff", "", "Besuch;Geprüft;Liter", *rows, "Summe;;73.230,5"]
    (tmp_path / "Tank.csv").write_bytes("\r\n".join(table).encode("cp1252"))
    words = {"stock_unit": "litres", "currency": "CHF", "column": "Besuch"}
    run = own_log(tmp_path / "Tank.csv", **OXYGEN, **words)
    assert run.text.count("Recommendation: refill at") == 1
    assert "rests on gaps longer than any" in run.text
    assert "At present, 2,000 litres: CHF " in run.text
    assert not re.search("m³|€|%|order,", run.text + run.words)

    tank, prices, log = (run.names[name] for name in ("tank", "prices", "log"))
    chosen = [
        advice(run.text)[0],
        *(rs.optimal_threshold(tank, prices, one) for one in (log, truth)),
    ]
    paid, by_log, least = rs.average_cost(replace(tank, threshold=chosen), prices, truth)
    assert paid < 1.5 * least < by_log


def test_the_report_agrees_with_a_simulation_of_the_log_with_a_tail():
    run = own_log(present_threshold=5)
    tank, tailed = replace(run.names["tank"], threshold=5), rs.with_tail(run.names["log"])
    parts = rs.Costs(empty=[400, 0, 365], holding=[1.5, 0, 0], delivery=[60, 365, 0])
    simulated = rs.simulate(tank, 50_000, 20, rng=1, gaps=tailed).average_cost(parts).mean(axis=0)
    printed = re.search(r"At present.*€(\S+) a day\n.*: (\S+)\n.*: (\S+)", run.text).groups()
    assert list(map(float, printed)) == pytest.approx(simulated, rel=0.04)
    marks = {one.name: one.columns["x"][0] for one in run.figures["own-cost"]}
    assert (marks["advised"], marks["at present"]) == (advice(run.text)[0], 5)


@pytest.mark.parametrize(
    ("dates", "edits", "said"),
    [
        (None, {"empty_cost": 40_000}, "Erring high is the cheaper mistake"),
        (None, {"target": 0.999}, "rests on gaps longer"),
        (None, {"empty_cost": 20}, "Never refilling would be cheaper"),
        (None, {"capacity": 10, "target": 0.999}, "at 10 m³ or less.*No threshold meets your"),
        (None, {"target": 99.9}, "No answer: .*a share of time, such as 0.999"),
        (DATES[:20], {}, "only a first guess"),
        ([*DATES[:-1], "2021-12-01"], {}, "One gap dwarfs the rest"),
        (None, {"present_threshold": 31}, "No answer: threshold must be at most"),
    ],
    ids=[
        "dear",
        "target",
        "cheap",
        "out of reach",
        "per cent",
        "short",
        "mistyped year",
        "above capacity",
    ],
)
def test_each_warning_comes_when_it_is_due_and_not_otherwise(dates, edits, said):
    assert re.search(said, own_log(dates, **edits).text, re.S)
    assert not re.search(said, own_log().text, re.S)


@pytest.mark.parametrize(
    "gaps",
    [[7] * 59, [7] * 30 + [8, 6] + [7] * 27, [7] * 47 + [14] * 12],
    ids=["timetable", "nearly", "longest all equal"],
)
def test_a_punctual_log_at_high_stakes_is_warned_of_a_missed_visit(gaps):
    run = own_log(dates_of(gaps), **OXYGEN)
    assert "dry days a year: too few to forecast" in run.text
    safer = float(re.search(r"To allow for that takes (\S+)", run.text)[1].replace(",", ""))
    tanks = replace(run.names["tank"], threshold=[advice(run.text)[0], safer])
    missed = [*gaps, max(gaps) + 7]
    risky, safe = rs.average_cost(tanks, run.names["prices"], missed)
    assert safe < risky / 2


def test_an_irregular_log_is_seldom_warned_of_a_missed_visit(capsys):
    names = own_log(**OXYGEN).names
    for log in np.ceil(stats.gamma(3, scale=7 / 3).rvs((40, 60), random_state=1)):
        names["recommend"](log, names["prices"], target=0)
    said = capsys.readouterr().out
    assert said.count("Recommendation:") == 40
    assert said.count("With one missed") <= 2


def test_a_higher_target_raises_the_recommendation():
    low, middle, high = (advice(own_log(target=a).text)[0] for a in (0, 0.999, 0.9998))
    assert low < middle < high


def test_a_missing_date_stops_the_section():
    with pytest.raises(rs.Refusal, match=r"index 9.*best guess"):
        own_log([*DATES[:9], "", *DATES[10:]])


def test_a_demand_per_second_is_questioned():
    assert "time unit" in own_log(demand_rate=2.5 / 86_400).text


def stands_out(text):
    """Whether the real order is cheaper or dearer than every shuffle, for each replay."""
    found = re.findall(r"in order: €(\S+)\n +replayed shuffled: €(\S+) to €(\S+)", text)
    return [not float(low) <= float(real) <= float(high) for real, low, high in found]


def test_the_books_own_log_does_not_stand_out():
    assert stands_out(own_log().text) == [False]


@pytest.mark.parametrize(
    "gaps", [[1, 6] * 52, [1] * 182 + [7] * 26], ids=["Mondays and Tuesdays", "two seasons"]
)
def test_a_log_with_a_pattern_stands_out(gaps):
    assert stands_out(own_log(dates_of(gaps)).text) == [True]


def test_independent_gaps_stand_out_about_one_time_in_twenty(capsys):
    check_in_order = own_log().names["check_in_order"]
    for shape in 4, 1, 0.25:
        for log in stats.gamma(shape, scale=2.5 / shape).rvs((70, 60), random_state=1):
            check_in_order(np.ceil(24 * log) / 24)
    verdicts = stands_out(capsys.readouterr().out)
    assert len(verdicts) == 210
    assert 0 < sum(verdicts) <= stats.binom(210, 1 / 20).ppf(0.99)
