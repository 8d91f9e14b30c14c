"""Chapter 10's section "Your own log" on logs as readers paste them."""

import datetime
import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from restock.plotting import read_dates
from tests.book.own_log import own_log

pytestmark = pytest.mark.chapter("10-any-visits")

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
def test_a_sound_log_gets_sound_advice(dates):
    run = own_log(dates)
    assert advice(run.text) == pytest.approx((9.05, 34.58), abs=2.5)
    assert not re.search("No answer|truth", run.text)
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
    ids=["Series", "with a zone", "NumPy", "Python", "untidy text"],
)
def test_dates_may_come_in_any_usual_form(dates):
    assert own_log(dates).text == own_log(DATES).text


@pytest.mark.parametrize(
    ("dates", "note"),
    [
        (DATES[::-1], "now sorted"),
        (sorted(DATES + DATES[:3]), "3 left out"),
        ([f"{date} 00:00:{index % 60:02}" for index, date in enumerate(DATES)], "to the minute"),
    ],
    ids=["unsorted", "repeated", "with seconds"],
)
def test_dates_are_tidied_with_a_word(dates, note):
    first, rest = own_log(dates).text.split("\n", 1)
    assert note in first
    assert rest == own_log(DATES).text


@pytest.mark.parametrize(
    "bad",
    ["", None, np.nan, pd.NaT, "03/01/2020", "2020-02-30", "20-01-03", 43833, DATES[0] + DATES[1]],
    ids=repr,
)
def test_a_missing_or_garbled_date_stops_the_section(bad):
    with pytest.raises(ValueError, match=r"dates must each be like .* at index 9\. .* best guess"):
        own_log([*DATES[:9], bad, *DATES[10:]])


@pytest.mark.parametrize("dates", [[], DATES[:1], DATES[:1] * 3, "\n".join(DATES[:3]), 5], ids=repr)
def test_what_is_no_list_of_two_dates_is_refused(dates):
    with pytest.raises((TypeError, ValueError), match="dates must"):
        read_dates(dates)


def test_a_target_out_of_reach_and_a_tank_not_worth_filling_are_said_to_be_so():
    assert "No answer: min_availability must be at most" in own_log(capacity=10).text
    assert "Never refilling would be cheaper" in own_log(empty_cost=20).text


def test_a_demand_per_second_is_questioned():
    assert "time unit" in own_log(demand_rate=2.5 / 86_400).text


def stands_out(text):
    """Whether the real order is cheaper or dearer than every shuffle, for each replay."""
    found = re.findall(r"in order: €(\S+)\nreplayed shuffled: €(\S+) to €(\S+)", text)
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
