"""Parse dates written as text. The format is decided for a whole column, never row by row."""

import re
from contextlib import suppress
from datetime import datetime, time
from operator import gt, lt
from typing import Any, NamedTuple, NoReturn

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
_NAMES = "|".join(_MONTH_NUMBERS)
_MONTH = rf"(?P<month>{_NAMES})\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_OPTIONAL_TIME = r"\.?(?:(?:,? |(?=T))(?P<time>.+))?"
_FORMATS = [
    (form, re.compile(_WEEKDAY + pattern + _OPTIONAL_TIME, re.IGNORECASE))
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
_HMS = r"([\d:]+|[\d:]{6,}[.,]\d+)"  # only seconds may have a fraction
_ISO_TIME = re.compile(rf"T{_HMS}|T?{_HMS} ?(Z|(\+(0\d|1[0-4])|-(0\d|1[0-2]))(:?\d\d)?)")
_WINDOW = re.compile(r"(?P<start>\d\d(:?\d\d)?) ?-(?P<end>\d\d(:?\d\d)?)")  # or a time and its zone

MISSING = "If it is a visit, put in your best guess: without it, two gaps become one."
_NO_YEAR = rf"\d\d?([-/]\d\d?|\.\d\d?\.|\w*\.?[-/ ]?({_NAMES})\.?)|{_MONTH}[- ]{_DAY}"
_FAULTS = {  # text that is meant as a date, and why it cannot be read
    r"|none|nan|nat|<na>": MISSING,
    r"=[^=].*": "It is an uncalculated formula. Open the file in a spreadsheet, and save it again.",
    rf"{_WEEKDAY}({_NO_YEAR})( \d+:.+)?": "It has no year. Write each date with its year.",
    r"(\w+,? )?\d\d?\.?[- ](de )?[^\W\d]{3,}\.?[- ](de )?\d{2,4}( \d+:.+)?": (
        "Month names must be in English or German. Write the month as a number."
    ),
    r"[34]\d{4}([.,]\d+)?": "If it is a spreadsheet's day number, format the column as dates.",
}


class Entry(NamedTuple):
    place: str  # such as "row 7"
    text: str

    def __str__(self) -> str:
        return f"{self.place} ({self.text[:60]!r})"


class DateMatch(NamedTuple):
    entry: Entry
    form: str
    parts: re.Match[str]  # the year, month, day and time, as text


def match_date(text: str, place: str = "") -> DateMatch | None:
    """Split a date into its parts. Return None if the text does not begin with a date."""
    for form, pattern in _FORMATS:
        if parts := pattern.fullmatch(text):
            return DateMatch(Entry(place, text), form, parts)
    return None


def known_fault(text: str) -> str:
    """Return the reason why `text` is not read as a date, or "" if no reason is known."""
    faults = (why for form, why in _FAULTS.items() if re.fullmatch(form, text, re.IGNORECASE))
    return "" if match_date(text) else next(faults, "")


def in_words(stamp: datetime) -> str:
    time = f" {stamp:%H:%M}" if stamp.hour or stamp.minute else ""
    return f"{stamp.day} {_MONTHS[stamp.month - 1]} {stamp.year}{time}"


def order_breaks(values: list[Any]) -> list[int]:
    """Return the indices of the values that break a mostly rising, or mostly falling, order."""
    rises = [i for i in range(1, len(values)) if values[i - 1] < values[i]]
    falls = [i for i in range(1, len(values)) if values[i - 1] > values[i]]
    breaks, is_break = (falls, gt) if len(falls) <= len(rises) else (rises, lt)
    # Of two neighbours, blame the second if the values on both sides of it are in order.
    last = len(values) - 1
    return [i - 1 if i < last and is_break(values[i - 1], values[i + 1]) else i for i in breaks]


def parse_dates(entries: list[Entry], day_first: bool | None, heading: str) -> list[datetime]:
    dates = [match_date(entry.text, entry.place) or refuse(entry) for entry in entries]
    for date in dates:
        if not _has_year(date, heading):
            refuse(date.entry, "It has no year, or a mistyped one. Write it like 2026-01-31.")
        if date.form != dates[0].form:
            cause = "A spreadsheet may have converted only some dates, and swapped day and month."
            refuse(date.entry, f"It differs from {dates[0].entry}. {cause} Use one format.")
    if dates and not day_first and _may_have_year_first(dates):
        cure = "Write the years with four digits, or set day_first=True if the day comes first."
        refuse(dates[0].entry, f"It is ambiguous, since the year may be first or last. {cure}")
    if day_first is None and dates and "left" in dates[0].parts.groupdict():
        day_first = _is_day_first(dates)
    # -05:00 is a time zone if, in any row, it is too early to be the end of a time window.
    windows = filter(None, (_WINDOW.match(date.parts["time"] or "") for date in dates))
    zones = {window["end"] for window in windows if window["end"] <= window["start"]}
    return [_parse(date, day_first, zones) for date in dates]


def refuse(entry: Entry, why: str = "") -> NoReturn:
    cure = 'Correct it to a date like "2026-01-31", or delete it if it is not a visit.'
    why = why or known_fault(entry.text) or cure
    problem = "a date is missing" if MISSING in why else "cannot read the date"
    raise Refusal(f"{problem} at {entry}. {why}")


def _has_year(date: DateMatch, heading: str) -> bool:
    """Whether the year is plausible. In the CSV row 3-Jan,1200, it is a quantity."""
    year, before = date.parts["year"], date.entry.text[: date.parts.start("year")]
    if before.endswith(",") or (before.endswith(", ") and "," in heading):
        return 2000 < int(year) < 2050  # a narrow range, since the comma may separate two columns
    return date.form == "year first" or len(year) == 2 or 1800 < int(year) < 2100


def _may_have_year_first(dates: list[DateMatch]) -> bool:
    """Whether dates like 26-Jan-05 give a much shorter log, as well ordered, if 26 is the year."""
    year_last, year_first = [], []  # approximate times, in years
    for left, middle, right, _ in (date.parts.groups() for date in dates):
        if not left.isdigit() or len(left + right) != 4 or _month(middle) > 12 or int(right) > 31:
            return False
        year_last.append(int(right) + (_month(middle) + int(left) / 31) / 12)
        year_first.append(int(left) + (_month(middle) + int(right) / 31) / 12)
    shorter = max(year_last) - min(year_last) > max(1, 1.5 * (max(year_first) - min(year_first)))
    return shorter and len(order_breaks(year_first)) <= 2 * len(order_breaks(year_last))


def _is_day_first(dates: list[DateMatch]) -> bool:
    pairs = [(date.entry, int(date.parts["left"]), int(date.parts["right"])) for date in dates]
    by_day = [entry for entry, left, _ in pairs if left > 12]
    by_month = [entry for entry, left, right in pairs if left <= 12 < right]
    if by_day and by_month:
        cure = "Write all the dates in one order."
        refuse(by_month[0], f"It has the month first, but {by_day[0]} has the day first. {cure}")
    if not by_day and not by_month:
        cure = "Set day_first=True if the day comes first, or day_first=False if the month does."
        refuse(dates[0].entry, f"It is ambiguous, since no day in the log is above 12. {cure}")
    return bool(by_day)


def _month(text: str) -> int:
    return _MONTH_NUMBERS.get(text.lower()) or int(text)


def _parse(date: DateMatch, day_first: bool | None, zones: set[str]) -> datetime:
    parts, order = date.parts.groupdict(), ""
    if "left" in parts:
        day, month = ("left", "right") if day_first else ("right", "left")
        parts |= {"day": parts[day], "month": parts[month]}
        order = f" with day_first={day_first}"
    year = int(parts["year"])
    if len(parts["year"]) == 2:
        year += 2000 if year < 69 else 1900  # the same rule as in strptime
    clock, window = parse_time(parts["time"] or "0:00"), _WINDOW.match(parts["time"] or "")
    if clock is None or (window and window["end"] not in zones):
        examples = '"14:45", "2:45 PM" or, with a time zone, "14:45:00-05:00"'
        refuse(date.entry, f"Write a single time of day, like {examples}, or delete the time.")
    try:
        return datetime.combine(datetime(year, _month(parts["month"]), int(parts["day"])), clock)
    except ValueError:
        refuse(date.entry, f"It is not in the calendar{order}. Correct it.")


def parse_time(text: str) -> time | None:
    """Return the time of day with its time zone, if any, or None if `text` is not a time."""
    text = text.removesuffix(" UTC").removesuffix(" Uhr")
    with suppress(ValueError):
        if _ISO_TIME.fullmatch(text):
            return time.fromisoformat(text.replace(" ", ""))
        clock = _CLOCK.fullmatch(text)
        if clock and (clock[2] or clock[4]):  # a number alone may be a quantity
            hour, minute, second = (int(part or 0) for part in clock.groups()[:3])
            if half := clock[4]:
                hour = datetime.strptime(str(hour), "%I").hour + 12 * (half.lower() == "p")
            return time(hour, minute, second)
    return None
