"""The ways of writing a date. The form is settled for a whole column, never row by row."""

import re
from contextlib import suppress
from datetime import datetime, time, timedelta
from typing import NamedTuple, NoReturn

from restock.errors import Refusal

_MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
_GERMAN_MONTHS = (
    *("Januar", "Februar", "März", "April", "Mai", "Juni"),
    *("Juli", "August", "September", "Oktober", "November", "Dezember"),
)
_MONTH_NUMBERS = {"mrz": 3} | {
    name[:length].lower(): number
    for names in (_MONTHS, _GERMAN_MONTHS)
    for number, name in enumerate(names, start=1)
    for length in (3, 4, len(name))
}

_WEEKDAY = (
    r"(?:(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?"
    r"|mo|di|mi|do|fr|sa|so|(?:mon|diens|donners|frei|sams|sonn)tag|mittwoch)\.?,? )?"
)
_MONTH = f"(?P<month>{'|'.join(_MONTH_NUMBERS)})\\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_AND_THE_REST = r"\.?(?:(?:,? |(?=T))(?P<time>.+))?"
_FORMS = [
    (form, re.compile(_WEEKDAY + pattern + _AND_THE_REST, re.IGNORECASE))
    for form, pattern in [
        ("year first", r"(?P<year>\d{4})[-/.] ?(?P<month>\d\d?)[-/.] ?(?P<day>\d\d?)"),
        ("slashes", rf"(?P<left>\d\d?)/(?P<right>\d\d?)/{_YEAR}"),
        ("points", rf"(?P<left>\d\d?)\. ?(?P<right>\d\d?)\. ?{_YEAR}"),
        ("dashes", rf"(?P<left>\d\d?)-(?P<right>\d\d?)-{_YEAR}"),
        ("named month", rf"{_DAY}[-/ ]?{_MONTH},?[-/ ]?{_YEAR}"),
        ("named month", rf"{_MONTH}[- ]{_DAY},?[- ]{_YEAR}"),
    ]
]
_CLOCK = re.compile(r"(\d\d?)(?::(\d\d))?(?::(\d\d)(?:[.,]\d+)?)? ?(?:([ap])\.?m\.?)?", re.I)
# A time as programs write it. Without a T or seconds, 13:00-17:00 is a span, and no time zone.
_ISO_TIME = re.compile(
    r"T[\d:]+(\.\d+)?"
    r"|T?[\d:]+(\.\d+)? ?(Z|\+(0\d|1[0-4])(:?\d\d)?)"
    r"|(T[\d:]+|\d\d:\d\d:\d\d)(\.\d+)? ?-(0\d|1[0-2])(:?\d\d)?"
)
_MISSING = {"", "none", "nan", "nat", "<na>"}


class Entry(NamedTuple):
    place: str  # such as "row 7"
    text: str

    def __str__(self) -> str:
        return f"{self.place} ({self.text[:60]!r})"


class Written(NamedTuple):
    """A date cut into its parts, which are still text."""

    entry: Entry
    form: str
    parts: re.Match[str]


def split(entry: Entry) -> Written | None:
    """None if the text does not begin with a date."""
    for form, pattern in _FORMS:
        if parts := pattern.fullmatch(entry.text):
            return Written(entry, form, parts)
    return None


def in_words(stamp: datetime) -> str:
    time = f" {stamp:%H:%M}" if stamp.hour or stamp.minute else ""
    return f"{stamp.day} {_MONTHS[stamp.month - 1]} {stamp.year}{time}"


def parse_all(entries: list[Entry], day_first: bool | None) -> list[datetime]:
    dates = [split(entry) or _refuse_as_no_date(entry) for entry in entries]
    for date in dates:
        if date.form != dates[0].form:
            raise Refusal(
                f"dates must all have one form, but {dates[0].entry} and {date.entry} differ. "
                "A spreadsheet may have converted only some, and swapped their day and month: "
                "check them, and write them all alike."
            )
    _require_clear_years(dates)
    if day_first is None and dates and "left" in dates[0].parts.groupdict():
        day_first = _is_day_first(dates)
    return [_parse(date, day_first) for date in dates]


def _refuse_as_no_date(entry: Entry) -> NoReturn:
    if entry.text.lower() in _MISSING:
        raise Refusal(
            f"dates must not be missing, but one is at {entry}. "
            "Put in your best guess: without it, two gaps become one."
        )
    cure = "Correct it, or delete it if it is no visit."
    if re.fullmatch(r"\d{5}([.,]\d+)?", entry.text):
        cure = "That is a spreadsheet's count of days: format the column as dates."
    raise Refusal(
        f'dates must each be like "2026-01-31" or "31.01.2026 14:30", not {entry}. {cure}'
    )


def _require_clear_years(dates: list[Written]) -> None:
    """26/01/03, 26/01/05 and 26/01/09 are hardly the 26 January of three years."""
    short = [date for date in dates if len(date.parts["year"]) == 2 and date.form != "named month"]
    if len({date.parts["left"] for date in short}) < len({date.parts["year"] for date in short}):
        raise Refusal(
            f"dates must have years of four digits here, since {short[0].entry} and those after "
            "it may have the year first or last. Format the column like 2026-01-31."
        )


def _is_day_first(dates: list[Written]) -> bool:
    pairs = [(date.entry, int(date.parts["left"]), int(date.parts["right"])) for date in dates]
    by_day = [entry for entry, left, _ in pairs if left > 12]
    by_month = [entry for entry, left, right in pairs if left <= 12 < right]
    if by_day and by_month:
        raise Refusal(
            f"dates must all have one order, but {by_day[0]} has the day first and {by_month[0]} "
            "the month. Correct the rows that are the wrong way round."
        )
    if not by_day and not by_month:
        raise Refusal(
            f"day_first must be given, since no day is above 12 and {dates[0].entry} can be read "
            "both ways. Set day_first=True if the day comes first, or else day_first=False."
        )
    return bool(by_day)


def _parse(date: Written, day_first: bool | None) -> datetime:
    parts = date.parts.groupdict()
    order = ""
    if "left" in parts:
        day, month = ("left", "right") if day_first else ("right", "left")
        parts |= {"day": parts[day], "month": parts[month]}
        order = f" with day_first={day_first}"
    year = int(parts["year"])
    if len(parts["year"]) == 2:
        year += 2000 if year < 69 else 1900  # as strptime has it
    try:
        number = _MONTH_NUMBERS.get(parts["month"].lower()) or int(parts["month"])
        midnight = datetime(year, number, int(parts["day"]))
    except ValueError:
        raise Refusal(
            f"dates must be in the calendar, but {date.entry} is not{order}. Correct it."
        ) from None
    since_midnight = time_of_day(parts["time"] or "0:00")
    if since_midnight is None:
        raise Refusal(
            f'a time of day must be one time, like "14:45" or "2:45 PM", not as in {date.entry}. '
            "Write it so, or leave only the date."
        )
    return midnight + since_midnight


def time_of_day(text: str) -> timedelta | None:
    """The time from midnight, in UTC if there is a zone. None if it is not clearly one time."""
    text = text.removesuffix(" UTC").removesuffix(" Uhr")
    with suppress(ValueError):
        if _ISO_TIME.fullmatch(text):
            clock = time.fromisoformat(text.replace(" ", ""))
        else:
            clock = _plain_time(text)
        local = timedelta(hours=clock.hour, minutes=clock.minute, seconds=clock.second)
        return local - (clock.utcoffset() or timedelta())
    return None


def _plain_time(text: str) -> time:
    clock = _CLOCK.fullmatch(text)
    if not clock or not (clock[2] or clock[4]):  # a bare number may be a quantity
        raise ValueError(text)
    hour, minute, second = (int(part or 0) for part in clock.groups()[:3])
    if half := clock[4]:
        hour = datetime.strptime(str(hour), "%I").hour + 12 * (half.lower() == "p")
    return time(hour, minute, second)
