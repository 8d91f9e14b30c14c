"""From the dates of a supplier's visits or deliveries to a recommended threshold."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from restock import _report
from restock._checks import advice_inputs
from restock._gaps.reading import Distribution
from restock._numerics.arrays import Array
from restock._numerics.ties import common_unit
from restock.cost import average_cost
from restock.dates import Dates, Source, _read
from restock.equilibrium import availability, delivery_rate
from restock.model import Costs, Model
from restock.patterns import UNRESOLVED
from restock.policy import optimal_threshold
from restock.simulation import replay
from restock.tail import with_tail

_DAYS_PER_YEAR = 365
_MINUTES_PER_DAY = 24 * 60
_MAX_ROUNDING_LOSS = 1e-3  # the fraction by which rounding the threshold may raise the cost
_MIN_STEP = 1e-3  # of the capacity: narrower steps of the cost curve cannot be seen on a gauge
_MIN_COST_OF_CAUTION = 0.05  # as a fraction of the cost: a smaller one is not worth reporting
_SHUFFLES = 39  # the real order is then the cheapest or the most expensive of 40 one time in 20


@dataclass(frozen=True)
class Forecast:
    """The long-run averages that a threshold is expected to give.

    Attributes
    ----------
    threshold
        The stock level at or below which a visit refills.
    cost_per_day, cost_per_year
        The sum of the shortage, holding and delivery costs. A year has 365 days.
    deliveries_per_year, days_out_of_stock_per_year
        The mean numbers of deliveries and of days without stock.
    availability
        The fraction of time in stock.
    """

    threshold: float
    cost_per_day: float
    cost_per_year: float
    deliveries_per_year: float
    days_out_of_stock_per_year: float
    availability: float


@dataclass(frozen=True, repr=False, eq=False)
class Advice:
    """The result of `advise`. It prints as a report.

    Attributes
    ----------
    recommended, present
        The `Forecast` for the recommended threshold, and the one for the present threshold.
    never_missing
        The `Forecast` for the optimal threshold if the supplier never misses a visit. It is None
        if that would save less than 5%, or if only the deliveries are listed.
    model, costs, gaps
        The arguments with which `average_cost` gives the recommended threshold's forecast.
        If only the deliveries are listed, `gaps` is None, which stands for Poisson visits.
    dates, log
        The dates that were read, and the gaps between them in days.
    min_availability, stock_unit, currency, notes_on_dates
        The other inputs that the report shows. The notes are those that `read_dates` prints.
    """

    recommended: Forecast
    present: Forecast
    never_missing: Forecast | None
    model: Model
    costs: Costs
    gaps: Distribution | None
    dates: Dates
    log: Array
    min_availability: float
    stock_unit: str
    currency: str
    notes_on_dates: tuple[str, ...]

    @property
    def threshold(self) -> float:
        """The recommended threshold. Refill when a visit finds this much stock or less."""
        return self.recommended.threshold

    @property
    def every_visit_listed(self) -> bool:
        """Whether the dates were taken to be all the visits, and not only the deliveries."""
        return self.gaps is not None

    def __repr__(self) -> str:
        return _report.recommendation(self)

    def check_by_replay(self) -> str:
        """Check whether the order of the gaps matters, which the forecast assumes it does not.

        The recommended threshold is replayed on the gaps in their real order, and in 39 random
        orders. This needs a log of every visit.

        Returns
        -------
        str
            The costs per day, and whether the real order lies outside the range of the others.
        """
        if not self.every_visit_listed:
            return "A replay needs the date of every visit, and only the deliveries are listed."

        def replayed_cost(log: Array) -> float:
            return float(replay(self.model, log.cumsum()).average_cost(self.costs)[0])

        rng = np.random.default_rng(10)
        shuffled = [replayed_cost(rng.permutation(self.log)) for _ in range(_SHUFFLES)]
        return _report.replay_check(self, replayed_cost(self.log), shuffled)


def advise(
    dates: Source,
    *,
    capacity: float,
    demand_rate: float,
    empty_cost: float,
    holding_cost: float,
    delivery_cost: float,
    present_threshold: float,
    min_availability: float | None = None,
    every_visit_listed: bool | None = None,
    stock_unit: str = "units",
    currency: str = "",
    column: str | None = None,
    day_first: bool | None = None,
) -> Advice:
    """Recommend a threshold from the dates of the visits, or of the deliveries only.

    For a log of every visit, it adds one gap of twice the mean, to allow for a missed visit. It
    then adds a tail (Result 10C) and finds the optimal threshold (Theorem 10.1). For a log of
    deliveries, it assumes Poisson visits, estimates their rate (Result 1A) and uses Theorem 7.1.

    The unit of time is the day. Any argument that is not allowed raises a `Refusal`.

    Parameters
    ----------
    dates
        Anything that `read_dates` takes or returns: a list, pasted text or the name of a file.
    capacity
        β, the stock just after a delivery.
    demand_rate
        μ, the amount used per day.
    empty_cost
        C₁, the shortage cost of one day out of stock.
    holding_cost
        C₂, the cost of holding one unit of stock for one day.
    delivery_cost
        C₃, the cost of one delivery, not counting the goods.
    present_threshold
        The threshold that was in use while the dates were recorded.
    min_availability
        The smallest acceptable fraction of time in stock, such as 0.999. If no threshold meets
        it, the recommendation is to refill at every visit.
    every_visit_listed
        True if the dates include the visits at which nothing was delivered. False if they are
        only the deliveries, as on invoices. It is required if the dates could be either.
    stock_unit, currency
        How the report writes amounts of stock and of money, such as ``"litres"`` and ``"€"``.
    column, day_first
        The heading of the column of dates, and whether 01/02/2026 is 1 February. They are
        needed only if `read_dates` cannot tell.

    Returns
    -------
    Advice
        The recommended ``threshold`` and the forecasts. It prints as a report. The threshold is
        rounded, which adds at most 0.1% to the forecast cost.

    Examples
    --------
    >>> dates = ["2026-01-05", "2026-01-07", "2026-01-10", "2026-01-11", "2026-01-15"]
    >>> advice = advise(
    ...     dates, capacity=30, demand_rate=2.5, empty_cost=400, holding_cost=1.5,
    ...     delivery_cost=60, present_threshold=15,
    ... )
    >>> advice.threshold, round(advice.recommended.cost_per_day, 2)
    (10.3, 34.4)
    """
    β = advice_inputs.positive("capacity", capacity)
    μ = advice_inputs.positive("demand_rate", demand_rate)
    present = advice_inputs.present_threshold(present_threshold, β)
    costs = Costs(
        empty=advice_inputs.non_negative("empty_cost", empty_cost),
        holding=advice_inputs.non_negative("holding_cost", holding_cost),
        delivery=advice_inputs.non_negative("delivery_cost", delivery_cost),
    )
    target = advice_inputs.min_availability(min_availability)
    advice_inputs.require_text(stock_unit=stock_unit, currency=currency)

    dates_read, notes = _read(dates, column, day_first)
    log = np.diff(dates_read) / np.timedelta64(1, "D")
    model = Model(capacity=β, threshold=present, demand_rate=μ, visit_rate=1 / log.mean())
    d = float(model.drain_time)

    if advice_inputs.lists_every_visit(every_visit_listed, log, d, notes):
        gaps = with_tail(np.append(log, _missed_visit(log)))
    else:
        advice_inputs.require_irregular_deliveries(log)
        # The time between deliveries is d + Exp(λ), so both of these estimate 1/λ. The standard
        # deviation is the safer one if the reader's numbers make d too long.
        mean_wait = max(log.mean() - d, log.std(ddof=1))
        model = replace(model, visit_rate=1 / mean_wait)
        gaps = None

    recommended = _optimal_forecast(model, costs, gaps, log, target)
    cautious = replace(model, threshold=recommended.threshold)
    never_missing = None if gaps is None else _without_caution(cautious, costs, log, target)
    dates_read.flags.writeable = log.flags.writeable = False
    return Advice(
        recommended=recommended,
        present=_forecast(model, costs, gaps),
        never_missing=never_missing,
        model=cautious,
        costs=costs,
        gaps=gaps,
        dates=dates_read,
        log=log,
        min_availability=target,
        stock_unit=stock_unit,
        currency=currency,
        notes_on_dates=tuple(notes),
    )


def _missed_visit(log: Array) -> float:
    """Twice the mean gap. In a log with times it is in whole minutes too, to keep sums fast."""
    gap = 2 * log.mean()
    return np.rint(gap * _MINUTES_PER_DAY) / _MINUTES_PER_DAY if np.any(log % 1) else gap


def _forecast(model: Model, costs: Costs, gaps: Distribution | None) -> Forecast:
    cost = float(average_cost(model, costs, gaps))
    in_stock = float(availability(model, gaps))
    return Forecast(
        threshold=float(model.threshold),
        cost_per_day=cost,
        cost_per_year=_DAYS_PER_YEAR * cost,
        deliveries_per_year=_DAYS_PER_YEAR * float(delivery_rate(model, gaps)),
        days_out_of_stock_per_year=_DAYS_PER_YEAR * (1 - in_stock),
        availability=in_stock,
    )


def _optimal_forecast(
    model: Model, costs: Costs, gaps: Distribution | None, log: Array, target: float
) -> Forecast:
    """The forecast for the cheapest threshold that meets the target, after rounding."""

    def forecast(α: float) -> Forecast:
        return _forecast(replace(model, threshold=α), costs, gaps)

    β = float(model.capacity)
    if target and availability(replace(model, threshold=β), gaps) < target:
        return forecast(β)

    α = float(optimal_threshold(model, costs, gaps, min_availability=target or None))
    optimal = forecast(α)
    max_cost = optimal.cost_per_day * (1 + _MAX_ROUNDING_LOSS)
    # Dates in whole days let a visit find only certain levels, so the cost is a step function.
    step = 0.0 if gaps is None else float(model.demand_rate) * float(common_unit(log) or 0)

    for rounded in map(forecast, _roundings(α, β, step)):
        if rounded.cost_per_day <= max_cost and rounded.availability + UNRESOLVED >= target:
            return rounded
    return optimal


def _without_caution(cautious: Model, costs: Costs, log: Array, target: float) -> Forecast | None:
    """The lower threshold that suits a supplier who never misses a visit, if it saves much."""
    gaps = with_tail(log)
    optimal = _optimal_forecast(cautious, costs, gaps, log, target)
    is_lower = optimal.threshold < cautious.threshold
    max_cost = (1 - _MIN_COST_OF_CAUTION) * average_cost(cautious, costs, gaps)
    return optimal if is_lower and optimal.cost_per_day < max_cost else None


def _roundings(α: float, β: float, step: float) -> Iterator[float]:
    """α with 2, 3, 4, … significant digits, but not at or across any level β − k·step."""
    if α in (0, β):
        return
    low, high = 0.0, β
    if step >= _MIN_STEP * β:
        edge = β - step * np.ceil((β - α) / step - 1e-9)
        margin = 1e-9 * β  # an edge that is computed in floats must not count as inside
        low = max(edge + margin, 0)
        high = min(edge + step - margin, β)

    for digits in range(2, 7):
        places = digits - 1 - int(np.floor(np.log10(α)))
        nearest = round(α, places)
        other = round(nearest + np.copysign(10.0**-places, α - nearest), places)
        yield from (float(one) for one in (nearest, other) if low < one < high)
