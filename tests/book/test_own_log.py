"""Chapter 10's section "Your own log" on logs as readers paste them: it never misleads in silence."""

import datetime
import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import restock as rs
from restock.plotting import print_doubts, read_dates
from tests.book.own_log import own_log

TANK = rs.Model(capacity=30, threshold=9, demand_rate=2.5, visit_rate=0.4)
REGULAR = stats.gamma(4, scale=2.5 / 4)
GAPS = REGULAR.rvs(3000, random_state=5)


def dates_of(gaps, unit="D"):
    seconds = (86_400 * np.cumsum([0, *gaps])).astype("timedelta64[s]")
    stamps = np.datetime64("2020-01-06T00:00:00") + seconds
    return np.unique(stamps.astype(f"datetime64[{unit}]")).astype(str).tolist()


DATES = dates_of(GAPS[:70])


def advice(text):
    """The recommended threshold and its forecast."""
    found = re.search(r"refill at (\S+) m³ or less\nforecast: €(\S+)", text)
    return tuple(map(float, found.groups()))


@pytest.mark.parametrize("dates", [None, DATES, dates_of(GAPS, "s")], ids=["book", "days", "years"])
def test_a_sound_log_gets_sound_advice_and_no_warning(dates):
    run = own_log(dates)
    assert advice(run.text) == pytest.approx((9.05, 34.58), abs=2.5)
    assert not re.search("Warning|No answer|truth", run.text)
    (drawn,) = run.figures["log-gaps"]
    assert drawn.columns["y"].tolist() == run.names["log"].tolist()


@pytest.mark.parametrize(
    "dates",
    [
        pd.Series(pd.to_datetime(DATES)),
        pd.to_datetime(DATES).tz_localize("UTC"),
        np.array(DATES, "datetime64[ns]"),
        [datetime.date.fromisoformat(date) for date in DATES],
        [f" {date}T02:00+02:00\n" for date in DATES],
    ],
)
def test_dates_may_come_in_any_usual_form(dates):
    assert own_log(dates).text == own_log(DATES).text


@pytest.mark.parametrize(
    ("dates", "note"), [(DATES[::-1], "now sorted"), (sorted(DATES + DATES[:3]), "3 left out")]
)
def test_unsorted_or_repeated_dates_are_mended_with_a_word(dates, note):
    first, rest = own_log(dates).text.split("\n", 1)
    assert note in first
    assert rest == own_log(DATES).text


@pytest.mark.parametrize(("pace", "tick"), [(1, "hour"), (100, "10 seconds")])
@pytest.mark.parametrize("shape", [4, 1, 0.25])
def test_rounding_the_stamps_is_announced_and_costs_next_to_nothing(shape, pace, tick):
    gaps = stats.gamma(shape, scale=2.5 / shape).rvs(200, random_state=1)
    per_day = {"demand_rate": 2.5, "empty_cost": 400, "holding_cost": 1.5}
    text = own_log(dates_of(gaps / pace, "s"), **{k: v * pace for k, v in per_day.items()}).text
    assert f"rounded to the nearest {tick}" in text
    threshold, forecast = advice(text)
    prices = rs.Costs(empty=400, holding=1.5, delivery=60)
    thresholds = [threshold, rs.optimal_threshold(TANK, prices, gaps)]
    tanks = rs.Model(**vars(TANK) | {"threshold": thresholds})
    unrounded = rs.average_cost(tanks, prices, gaps)
    assert unrounded == pytest.approx(forecast / pace, rel=0.01)


@pytest.mark.parametrize(
    "bad",
    ["", None, np.nan, pd.NaT, "03/01/2020", "2020-02-30", "20-01-03", 43833, DATES[0] + DATES[1]],
)
def test_a_missing_or_garbled_date_stops_the_section(bad):
    with pytest.raises(ValueError, match=r"dates must each be like .* at index 9\. .* best guess"):
        own_log([*DATES[:9], bad, *DATES[10:]])


@pytest.mark.parametrize("dates", [[], DATES[:1], DATES[:1] * 3, "\n".join(DATES), 5])
def test_what_is_no_list_of_two_dates_is_refused(dates):
    with pytest.raises((TypeError, ValueError), match="dates must"):
        read_dates(dates)


def invoices(threshold):
    tank = rs.Model(**vars(TANK) | {"threshold": threshold})
    return dates_of(np.diff(rs.simulate(tank, 1000, 1, rng=1, gaps=REGULAR).deliveries()))


MISLEADING = {
    "two dates": (DATES[:2], {}, "too few"),
    "a month": (DATES[:12], {}, "too few"),
    "a page lost": (DATES[:20] + DATES[27:], {}, "visits missing"),
    "a wrong year": ([*DATES, "2002-03-01"], {}, "twice as long"),
    "invoices": (invoices(9), {}, "invoices"),
    "invoices, high threshold": (invoices(20), {}, "invoices"),
    "demand per week": (DATES, {"demand_rate": 17.5}, "per day"),
    "demand per hour": (DATES, {"demand_rate": 0.1}, "per day"),
    "demand per second": (DATES, {"demand_rate": 3e-5}, "per day"),
    "bursty": (dates_of(stats.gamma(0.25, scale=10).rvs(99, random_state=2), "s"), {}, "bursty"),
    "Mondays and Tuesdays": (dates_of([1, 6] * 52), {}, "over 10% dearer"),
    "three days a week": (dates_of([2, 2, 3] * 52), {}, "foretells"),
    "two seasons": (dates_of([1] * 182 + [7] * 26), {}, "pace of visits"),
    "mild seasons": (dates_of([*0.75 * GAPS[:100], *1.25 * GAPS[100:160]]), {}, "pace of visits"),
    "seasons for years": (dates_of(GAPS[:900] * np.repeat([0.5, 1.5] * 6, 75)), {}, "foretells"),
}


@pytest.mark.parametrize("case", MISLEADING)
def test_a_misleading_log_gets_its_warning(case):
    dates, numbers, warning = MISLEADING[case]
    assert re.search(f"Warning: .*{warning}", own_log(dates, **numbers).text)


def test_a_target_out_of_reach_and_a_tank_not_worth_filling_are_said_to_be_so():
    assert "No answer: min_availability must be at most" in own_log(capacity=10).text
    assert "Never refilling would be cheaper" in own_log(empty_cost=20).text


@pytest.mark.parametrize("shape", [4, 1, 0.25])
def test_independent_gaps_are_seldom_accused_of_a_pattern(shape, capsys):
    for log in stats.gamma(shape).rvs((1000, 100), random_state=1):
        print_doubts(TANK, log)
    text = capsys.readouterr().out
    assert text.count("foretells") < 10
    assert text.count("pace of visits") < 10
