"""Each hint about a faulty log is followed, by running its code, until there is an answer."""

import re
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import restock as rs
from tests.library.cases import PRICES, VILLAGE

TEXT = ["2026-01-01", "2026-01-03", "2026-01-20", "2026-01-22"]
GAPS, TIMES = [2, 17, 2], [0, 2, 19, 21]
SERIES = pd.Series(pd.to_datetime(TEXT))
WITH_NAT = pd.Series(pd.to_datetime([*TEXT[:2], None, *TEXT[2:]]))
ANSWERS = {
    "gaps": lambda gaps: rs.average_cost(VILLAGE, PRICES, gaps),
    "times": lambda times: rs.replay(VILLAGE, times).visits().tolist(),
}


def follow(names, parameter, *chosen):
    """Run the pieces of code in the refusal that hold these words. Each must be there, once."""
    with pytest.raises((TypeError, ValueError), match=f"^{parameter} must") as refusal:
        ANSWERS[parameter](names[parameter])
    pieces = re.findall("`(.+?)`", str(refusal.value))
    names |= {"np": np, "rs": rs, "stats": stats}
    for words in chosen:
        (code,) = (piece for piece in pieces if words in piece)
        exec(code, names)


def assert_answers(names, parameter, expected):
    assert ANSWERS[parameter](names[parameter]) == ANSWERS[parameter](expected)


def each(**cases):
    return pytest.mark.parametrize("given", cases.values(), ids=list(cases))


gaps_and_times = pytest.mark.parametrize(
    ("parameter", "expected"), [("gaps", GAPS), ("times", TIMES)], ids=["gaps", "times"]
)


@gaps_and_times
@each(
    series=SERIES,
    index=pd.DatetimeIndex(TEXT),
    zoned=SERIES.dt.tz_localize("Asia/Seoul"),
    array=np.array(TEXT, "datetime64[D]"),
    python=[date.fromisoformat(text) for text in TEXT],
    text=TEXT,
    text_series=pd.Series(TEXT),
    newest_first=SERIES[::-1],
)
def test_dates_become_days(given, parameter, expected):
    names = {"dates": given, parameter: given}
    follow(names, parameter, "read_dates", "dates) /" if parameter == "gaps" else "dates[0]")
    assert_answers(names, parameter, expected)


@gaps_and_times
@each(series=WITH_NAT, array=WITH_NAT.to_numpy(), text=pd.Series([*TEXT[:2], np.nan, *TEXT[2:]]))
def test_a_missing_date_is_pointed_out(given, parameter, expected):
    with pytest.raises(rs.Refusal, match=r"missing.* index 2"):
        follow({"dates": given, parameter: given}, parameter, "read_dates")


@each(
    series=SERIES.diff(),
    index=pd.DatetimeIndex(TEXT).diff(),
    listed=SERIES.diff().tolist(),
    array=SERIES.diff().to_numpy(),
)
def test_the_timedeltas_of_diff_become_days(given):
    names = {"gaps": given}
    follow(names, "gaps", "np.ravel")
    follow(names, "gaps", "gaps[1:]")
    assert_answers(names, "gaps", GAPS)


@gaps_and_times
@pytest.mark.parametrize("kind", [timedelta, lambda days: np.timedelta64(24 * days, "h")])
def test_plain_timedeltas_become_days(kind, parameter, expected):
    names = {parameter: [kind(days) for days in expected]}
    follow(names, parameter, "np.ravel")
    assert_answers(names, parameter, expected)


def test_one_timedelta_becomes_a_timetable():
    names = {"gaps": timedelta(hours=60)}
    follow(names, "gaps", "np.ravel")
    assert_answers(names, "gaps", 2.5)


@each(floats=SERIES.diff().dt.days, nullable=SERIES.diff().dt.days.astype("Int64"))
def test_the_first_nan_of_diff_may_go(given):
    names = {"gaps": given}
    follow(names, "gaps", "gaps[1:]")
    assert_answers(names, "gaps", GAPS)


def test_other_nans_lead_back_to_the_missing_date():
    """To drop them from the gaps would leave [2, 2], and lose 17 days."""
    names = {"dates": WITH_NAT, "gaps": np.diff(WITH_NAT)}
    follow(names, "gaps", "np.ravel")
    with pytest.raises(rs.Refusal, match=r"missing.* index 2"):
        follow(names, "gaps", "read_dates")


def test_a_negative_gap_leads_back_to_unsorted_dates():
    dates = SERIES[[0, 2, 1, 3]]
    names = {"dates": dates, "gaps": dates.diff().dt.days[1:]}
    follow(names, "gaps", "read_dates", "np.diff")
    assert_answers(names, "gaps", GAPS)


@pytest.mark.parametrize(
    ("parameter", "given", "cure", "expected"),
    [
        ("gaps", ["2", "17", "2.0"], "float", GAPS),
        ("gaps", [*GAPS, np.inf], "np.inf", GAPS),
        ("gaps", np.ma.masked_greater([*GAPS, 500], 100), "compressed", GAPS),
        ("times", ["0", "2", "19", "21"], "float", TIMES),
        ("times", [0, 2, np.nan, 19, 21], "np.inf", TIMES),
        ("times", pd.Series([0, 2, 19, 21, np.inf]), "np.inf", TIMES),
        ("times", [-2, 0, 17, 19], "min", TIMES),
        ("times", [0, 19, 2, 21], "np.sort", TIMES),
        ("times", [0, *GAPS], "cumsum", TIMES),
    ],
)
def test_faulty_numbers_are_fixed_in_one_step(parameter, given, cure, expected):
    names = {parameter: given}
    follow(names, parameter, cure)
    assert_answers(names, parameter, expected)


def test_a_fitted_distribution_that_starts_below_0_is_fitted_again():
    log = [*np.random.default_rng(1).normal(2.5, 0.5, 60), 0]
    names = {"log": log, "gaps": stats.gamma(*stats.gamma.fit(log))}
    follow(names, "gaps", "floc=0")
    assert ANSWERS["gaps"](names["gaps"]) == pytest.approx(ANSWERS["gaps"](log), rel=0.05)


def test_a_resample_of_zeros_is_fixed_for_every_later_resample():
    log = [2, 0, 0, 1, 0, 3]
    names = {"log": log, "gaps": [0] * 6}
    follow(names, "gaps", "g > 0")
    assert ANSWERS["gaps"](names["log"]) == pytest.approx(ANSWERS["gaps"](log))
    for gaps in np.random.default_rng(1).choice(names["log"], (20, 3)):
        assert rs.optimal_threshold(VILLAGE, PRICES, gaps) > 0


@pytest.mark.parametrize("times", [[], 5, [[1, 2]], [0, 0], None])
def test_times_that_hold_no_log_are_refused(times):
    with pytest.raises((TypeError, ValueError), match=r"^times must"):
        rs.replay(VILLAGE, times)
