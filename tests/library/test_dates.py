"""`read_dates` on dates as people write them."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest

import restock as rs

DAYS = [dt.date(2026, 1, 3), dt.date(2026, 1, 25), dt.date(2026, 3, 2), dt.date(2026, 12, 11)]
ISO = [day.isoformat() for day in DAYS]
LONG = pd.date_range("2026-01-02", periods=60, freq="3D")


def read(source, **options):
    return rs.read_dates(source, **options).astype(str).tolist()


def at_midnight(days):
    return [f"{day}T00:00" for day in days]


@pytest.mark.parametrize(
    "form",
    [
        *("{:%Y/%m/%d}", "{0.year}-{0.month}-{0.day}", "{:%Y. %m. %d.}"),
        *("{:%d/%m/%Y}", "{0.month}/{0.day}/{0.year}", "{:%d.%m.%Y}", "{:%d.%m.%y}", "{:%m-%d-%Y}"),
        *("{0.day} {0:%b %Y}", "{:%d-%b-%y}", "{:%B %d, %Y}", "{:%A, %d %B %Y}", "{:%a %d/%m/%Y}"),
        " \u200e{:%d\xa0%b\xa0%Y}\n",
    ],
)
def test_each_form_gives_the_same_days(form, capsys):
    assert read([form.format(day) for day in DAYS]) == at_midnight(DAYS)
    assert capsys.readouterr().out == "Read 4 dates, from 3 January 2026 to 11 December 2026.\n"


def test_months_may_be_german():
    assert read(["3. Januar 2026", "25. Jan 26", "02. Mrz 26", "11. Dez. 2026"]) == at_midnight(
        DAYS
    )


@pytest.mark.parametrize(
    "dates",
    [
        DAYS,
        pd.Series(pd.to_datetime(ISO)),
        pd.to_datetime(ISO).tz_localize("UTC").tz_convert("America/New_York"),
        np.array(ISO, "datetime64[ns]"),
        iter(ISO),
        pd.DataFrame({"litres": [1, 2, 3, 4], "day": pd.to_datetime(ISO)}),
    ],
    ids=["Python", "Series", "with a zone", "NumPy", "iterator", "DataFrame"],
)
def test_dates_need_not_be_text(dates):
    assert read(dates) == at_midnight(DAYS)


def test_the_released_import_and_argument_still_work():
    from restock.plotting import read_dates

    assert read_dates(dates=ISO).astype(str).tolist() == at_midnight(DAYS)


@pytest.mark.parametrize(
    ("written", "time"),
    [
        *((" 9:30", "09:30"), (" 9:30 PM", "21:30"), (", 12:05 am", "00:05"), (" 12pm", "12:00")),
        *((" 14:45:59.5", "14:45"), ("T14", "14:00"), ("T1445", "14:45"), ("T14:45Z", "14:45")),
        *((" 14:45+02:00", "12:45"), ("T14:45-05:00", "19:45"), (" 14:45:00-0500", "19:45")),
    ],
)
def test_times_of_day(written, time):
    assert read(["2026-01-01", f"2026-01-05{written}"])[1] == f"2026-01-05T{time}"


@pytest.mark.parametrize(
    "time",
    ["14.45", "13:00-17:00", "09:00-11:00", "13:00:00-17:00", "25:00", "13:00 PM", "20", "1200"],
)
def test_an_unclear_time_is_refused(time):
    with pytest.raises(rs.Refusal, match=rf"index 1 \('2026-01-05 {time}'\).*single time"):
        read(["2026-01-01", f"2026-01-05 {time}"])


@pytest.mark.parametrize("mark", "/.-")
def test_the_order_of_day_and_month_is_asked_for_and_then_obeyed(mark):
    dates = [date.replace("/", mark) for date in ("01/02/2026", "03/02/2026")]
    with pytest.raises(rs.Refusal, match=r"day_first=True .* day_first=False"):
        read(dates)
    assert read(dates, day_first=True) == at_midnight(["2026-02-01", "2026-02-03"])
    assert read(dates, day_first=False) == at_midnight(["2026-01-02", "2026-03-02"])


@pytest.mark.parametrize(
    ("dates", "options", "message"),
    [
        (["25/01/2026", "01/26/2026"], {}, r"index 1 \('01/26/2026'\).*'25/01/2026'.*one order"),
        (["25/01/2026", "26/01/2026"], {"day_first": False}, "25/01/2026.*day_first=False"),
        (["25/01/2026", "2026-02-01"], {}, "'2026-02-01'.*'25/01/2026'.*one format"),
        (["25/01/2026", "01.02.2026"], {}, "one form"),
        (["26/01/03", "26/01/05", "26/02/09"], {}, "four digits"),
        ([*ISO, "2026-02-30"], {}, r"index 4 \('2026-02-30'\).*calendar"),
        ([*ISO, ISO[0] + ISO[1]], {}, "index 4.*Correct it"),
        ([*ISO, "20260103"], {}, "index 4.*Correct it"),
        ([46025, 46027], {}, "46025.*format the column as dates"),
        *(([*ISO, no], {}, "missing.*index 4.*best guess") for no in ("", None, np.nan, pd.NaT)),
        *((few, {}, "at least 2") for few in ([], ISO[:1], ISO[:1] * 3, "")),
        (ISO, {"column": "date"}, "column must be left out"),
    ],
)
def test_a_faulty_list_gets_its_own_cause(dates, options, message):
    with pytest.raises(rs.Refusal, match=message):
        read(dates, **options)


@pytest.mark.parametrize(("source", "options"), [(5, {}), (None, {}), (ISO, {"day_first": "no"})])
def test_a_wrong_type_is_refused(source, options):
    with pytest.raises(TypeError, match=r"(log|day_first) must be"):
        read(source, **options)


def test_newest_first_is_not_reported_as_out_of_order(capsys):
    assert read(LONG[::-1]) == read(LONG)
    assert len(set(capsys.readouterr().out.splitlines())) == 1


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("year", ["2025", "2062"])
@pytest.mark.parametrize("index", [1, 20])
def test_only_the_date_that_breaks_the_order_is_named(step, year, index, capsys):
    dates = LONG.strftime("%Y-%m-%d").tolist()[::step]
    dates[index] = dates[index].replace("2026", year)
    read(dates)
    said = capsys.readouterr().out
    assert f"sorted: index {index} ('{dates[index]}')." in said
    assert "swapped" not in said


@pytest.mark.parametrize("step", [1, -1])
def test_days_and_months_that_pandas_has_swapped_are_pointed_out(step, capsys):
    read(pd.to_datetime(LONG[::step].strftime("%d/%m/%Y"), format="mixed"))
    assert "day and month seem to have been swapped" in capsys.readouterr().out


def test_repeats_and_seconds_are_reported(capsys):
    assert read([*ISO, f"{ISO[-1]} 00:00:30"]) == at_midnight(DAYS)
    said = capsys.readouterr().out
    assert "seconds are left out" in said
    assert "1 left out" in said


@pytest.mark.parametrize(
    ("times", "in_utc"),
    [
        (["14:40-05:00", "08:15-05:00"], ["19:40", "13:15"]),
        (["14:40-05:00", "03:00-05:00"], ["19:40", "08:00"]),  # the first row shows it is a zone
        (["14:40-0330", "08:15 -04"], ["18:10", "12:15"]),
        (["14:40+01:00", "08:15"], ["13:40", "08:15"]),
    ],
)
def test_a_time_zone_is_converted_and_reported(times, in_utc, capsys):
    days = ["2026-01-05", "2026-01-09"]
    dates = [f"{day} {time}" for day, time in zip(days, times, strict=True)]
    assert read(dates) == [f"{day}T{time}" for day, time in zip(days, in_utc, strict=True)]
    assert "converted to UTC" in capsys.readouterr().out


def test_a_time_window_is_refused_even_beside_one_that_passes_midnight():
    with pytest.raises(rs.Refusal, match=r"index 1 .*single time"):
        read(["2026-01-05 22:00-06:00", "2026-01-09 09:00-11:00"])


@pytest.mark.parametrize("form", ["%y-%b-%d", "%y %b %d", "%y/%m/%d", "%y.%m.%d", "%y-%m-%d"])
@pytest.mark.parametrize("day_first", [None, False])
@pytest.mark.parametrize(
    "days",
    [
        pd.date_range("2026-01-05", periods=3, freq="7D"),
        pd.date_range("2023-01-05", periods=200, freq="5D")[::-1],
        pd.to_datetime(["2012-01-03", "2012-01-05", "2012-02-09"]),
    ],
    ids=["three weeks", "three years, newest first", "no number above 12"],
)
def test_a_year_of_two_digits_that_may_come_first_is_refused(form, days, day_first):
    with pytest.raises(rs.Refusal, match=r"ambiguous.*year may be first.*four digits"):
        read(days.strftime(form), day_first=day_first)


def test_day_first_settles_where_the_year_is():
    dates = ["26-Jan-05", "26-Jan-12", "26-Jan-19"]
    assert read(dates, day_first=True) == at_midnight(["2005-01-26", "2012-01-26", "2019-01-26"])


@pytest.mark.parametrize("form", ["%d.%m.%y", "%d-%b-%y"])
@pytest.mark.parametrize("day_first", [True, None])
@pytest.mark.parametrize("months", [3, 60])
def test_visits_on_the_same_day_of_each_month_are_read(form, day_first, months):
    days = pd.date_range("2025-11-15", periods=months, freq=pd.DateOffset(months=1))
    assert read(days.strftime(form), day_first=day_first) == at_midnight(days.date)


def test_the_private_reader_returns_the_printed_lines(capsys):
    visits, notes = rs.dates._read([*ISO, ISO[-1]], None, None)
    assert capsys.readouterr().out == ""
    assert np.array_equal(rs.read_dates([*ISO, ISO[-1]]), visits)
    assert capsys.readouterr().out.splitlines() == notes
