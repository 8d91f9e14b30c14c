"""The text that an `Advice` prints."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from restock._numerics.arrays import Numbers
from restock._numerics.ties import common_unit
from restock.dates._forms import in_words
from restock.patterns import UNRESOLVED
from restock.printing import money, percent_above, plain

if TYPE_CHECKING:
    from restock.advice import Advice, Forecast

_MIN_VISIT_GAPS = 50  # a log with fewer is reported as short
_MIN_DELIVERY_GAPS = 30
_MIN_RELIABLE_SAVING = 10  # per cent
_MAX_EARLY_DELIVERIES = 0.1  # as a fraction of all deliveries
_MIN_GAPS_FOR_PERIOD = 8  # fewer could all be even numbers of days by chance


def recommendation(advice: Advice) -> str:
    present = _stock(advice, advice.present)
    sections = [
        f"Recommendation: {_policy(advice)}.",
        _section("Warnings", _warnings(advice)),
        _section(f"Forecast, compared with the present threshold of {present}", _forecast(advice)),
        _section("Inputs", _inputs(advice)),
        _section("Assumptions", _assumptions(advice)),
    ]
    return "\n\n".join(filter(None, sections))


def replay_check(advice: Advice, in_order: float, shuffled: list[float]) -> str:
    low, high = min(shuffled), max(shuffled)
    if percent_above(low, in_order) > 1e-9 or percent_above(in_order, high) > 1e-9:
        verdict = "The real order is outside this range, so the gaps may not be independent."
    else:
        verdict = "The real order is inside this range, as expected for independent gaps."
    return (
        f"Cost a day of the threshold {_stock(advice, advice.recommended)} on the logged gaps:\n"
        f"- in their real order: {_money(advice, in_order)}\n"
        f"- in {len(shuffled)} random orders: {_money(advice, low)} to {_money(advice, high)}\n"
        f"{verdict}"
    )


def _section(title: str, lines: Iterator[str]) -> str:
    """A title and a list, or nothing if the list is empty."""
    items = "".join(f"\n- {line}" for line in lines)
    return f"{title}:{items}" if items else ""


def _policy(advice: Advice) -> str:
    policy = f"refill when a visit finds {_stock(advice, advice.recommended)} or less"
    if advice.threshold == advice.model.capacity:
        policy += ", that is, at every visit"
    elif advice.threshold == 0:
        policy += ", that is, only when the stock is empty"
    if _present_is_as_good(advice):
        policy += ". The present threshold is as good, so you need not change it"
    return policy


def _present_is_as_good(advice: Advice) -> bool:
    recommended, present = advice.recommended, advice.present
    needed = min(advice.min_availability, recommended.availability)
    is_as_cheap = present.cost_per_day <= recommended.cost_per_day * (1 + 1e-9)
    return is_as_cheap and present.availability + UNRESOLVED >= needed


def _forecast(advice: Advice) -> Iterator[str]:
    def texts(forecast: Forecast) -> dict[str, str]:
        days_out = forecast.days_out_of_stock_per_year
        return {
            "cost a day": _money(advice, forecast.cost_per_day),
            "cost a year": _money(advice, forecast.cost_per_year),
            "deliveries a year": plain(forecast.deliveries_per_year, 2),
            "days out of stock a year": plain(days_out, 2) if days_out >= 0.001 else "under 0.001",
        }

    present = texts(advice.present)
    for quantity, recommended in texts(advice.recommended).items():
        yield f"{quantity}: {recommended} (at present {present[quantity]})"
    yield _saving(advice)


def _saving(advice: Advice) -> str:
    recommended, present = advice.recommended, advice.present
    if _present_is_as_good(advice):
        return "There is no saving."
    if recommended.cost_per_day >= present.cost_per_day:
        return "There is no saving: the present threshold is too low for the service target."
    saving = 100 * (1 - recommended.cost_per_day / present.cost_per_day)
    if saving < _MIN_RELIABLE_SAVING:
        shown = plain(np.floor(10 * saving) / 10) if saving >= 0.1 else "less than 0.1"
        return f"The saving is {shown}%. A forecast saving under 10% may not be real."
    return f"The saving is {min(round(saving), 99)}%."


def _warnings(advice: Advice) -> Iterator[str]:
    log = advice.log
    if advice.recommended.availability + UNRESOLVED < advice.min_availability:
        highest = np.floor(1e6 * advice.recommended.availability) / 1e4
        yield (
            "The service target cannot be met with this capacity. Refilling at every visit comes "
            f"closest, and keeps the stock available {plain(highest, 6)}% of the time."
        )
    if about_the_file := advice.notes_on_dates[1:]:
        yield " ".join(about_the_file)
    needed = _MIN_VISIT_GAPS if advice.every_visit_listed else _MIN_DELIVERY_GAPS
    if len(log) < needed:
        yield f"The log is short. With fewer than {needed} gaps, this is only a first estimate."
    if len(log) > 2 and np.sum(log > log.max() / 3) == 1:
        yield "One gap is at least three times as long as any other. Is a date mistyped or missing?"
    if advice.model.capacity / advice.model.demand_rate < 2 / advice.model.visit_rate:
        yield (
            "A full stock lasts less than two mean gaps between visits, so one missed visit can "
            "empty it, whatever the threshold. Check capacity and demand_rate."
        )
    if not advice.every_visit_listed:
        yield from _doubts_about_deliveries(advice)
    if advice.recommended.cost_per_day > advice.costs.empty and not advice.min_availability:
        yield "Never refilling would be cheaper, because the shortage cost is so low."


def _doubts_about_deliveries(advice: Advice) -> Iterator[str]:
    log = advice.log
    d = replace(advice.model, threshold=advice.present.threshold).drain_time
    # Dates without times can make a gap look almost a day shorter than it was.
    resolution = 1 / (24 * 60) if np.any(log % 1) else 1
    early = np.sum(log <= d - resolution)
    if early > _MAX_EARLY_DELIVERIES * len(log):
        yield (
            f"Do not rely on this report: {early} of {len(log)} deliveries came sooner than the "
            f"inputs allow, since the stock takes {_days(d)} to fall to the present threshold. "
            "Either capacity, demand_rate or present_threshold is wrong, or demand is not steady."
        )
    period = float(common_unit(log) or 0)
    if period >= 2 and len(log) >= _MIN_GAPS_FOR_PERIOD:
        yield (
            f"Do not rely on this report: every gap is a multiple of {_days(period)}, so the "
            "visits seem to follow a timetable. List all the dates of the timetable instead, and "
            "set every_visit_listed=True."
        )


def _inputs(advice: Advice) -> Iterator[str]:
    log, unit = advice.log, advice.stock_unit
    β, μ = advice.model.capacity, advice.model.demand_rate
    C1, C2, C3 = (_money(advice, cost) for cost in advice.costs.symbols)
    events = "visits" if advice.every_visit_listed else "deliveries"
    longest_began = in_words(advice.dates[log.argmax()].item())

    yield advice.notes_on_dates[0]
    yield (
        f"The mean gap between {events} is {_days(log.mean())}. "
        f"The longest is {_days(log.max())}, from {longest_began}."
    )
    yield (
        f"The capacity is {plain(β, 10)} {unit} and the demand is {plain(μ, 6)} {unit} a day, "
        f"so a full stock lasts {_days(β / μ)}."
    )
    yield f"A day out of stock costs {C1}, a delivery {C3}, and holding one unit for a day {C2}."
    if advice.min_availability:
        target = plain(100 * advice.min_availability, 10)
        yield (
            f"The service target is to be in stock {target}% of the time. "
            "The true availability may be lower than the forecast."
        )


def _assumptions(advice: Advice) -> Iterator[str]:
    if not advice.every_visit_listed:
        yield (
            "Only the deliveries are listed. The forecast assumes that visits are random "
            f"(Poisson), and estimates their mean gap as {_days(1 / advice.model.visit_rate)}."
        )
        yield "Demand is steady, and the present threshold was obeyed at every visit."
        return
    yield "The dates are all the visits, not only the deliveries. Demand is steady."
    yield (
        "The gaps are independent. The forecast allows for a missed visit, and for gaps longer "
        "than any in the log."
    )
    if advice.never_missing:
        lower = advice.never_missing
        yield (
            f"If the supplier never misses a visit, {_stock(advice, lower)} is enough, and costs "
            f"{_money(advice, lower.cost_per_day)} a day. That is unsafe if a visit can be missed."
        )


def _stock(advice: Advice, forecast: Forecast) -> str:
    return f"{plain(forecast.threshold, 10)} {advice.stock_unit}"


def _money(advice: Advice, amount: Numbers) -> str:
    return money(amount, advice.currency)


def _days(time: Numbers) -> str:
    text = plain(time, 3)
    return "1 day" if text == "1" else f"{text} days"
