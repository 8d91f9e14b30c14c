"""`advise`: from a person's dates to one safe recommendation."""

import pickle
import re
from dataclasses import FrozenInstanceError, replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import restock as rs
from tests.library.checks import assert_close, assert_mean

VILLAGE = {"capacity": 30, "demand_rate": 2.5, "present_threshold": 15}
VILLAGE |= {"empty_cost": 400, "holding_cost": 1.5, "delivery_cost": 60}
OXYGEN = {"capacity": 20_000, "demand_rate": 800, "present_threshold": 12_000}
OXYGEN |= {"empty_cost": 500_000, "holding_cost": 0.01, "delivery_cost": 400}
TANK = rs.Model(capacity=30, threshold=15, demand_rate=2.5, visit_rate=0.4)
REGULAR = stats.gamma(4, scale=2.5 / 4)


def on_days(days):
    return np.datetime64("2025-01-06") + np.ceil(days).astype(int).astype("timedelta64[D]")


def dates_of(gaps):
    return on_days(np.cumsum([0, *gaps]))


def weekly(late):
    days = 7 * np.arange(53)
    days[3 : 3 + 7 * late : 7] += 1
    return on_days(days)


def invoices(seed, count=40, gaps=None):
    return on_days(rs.simulate(TANK, 30 * count, 1, rng=seed, gaps=gaps).deliveries()[:count])


VISITS = dates_of(REGULAR.rvs(70, random_state=5))


def advise(dates=VISITS, **changes):
    return rs.advise(dates, **VILLAGE | changes)


def cost(advice, α, gaps):
    return rs.average_cost(replace(advice.model, threshold=α), advice.costs, gaps)


@pytest.mark.parametrize("late", [0, 6, 7])
def test_an_oxygen_tank_is_told_to_survive_a_missed_visit(late):
    advice = rs.advise(weekly(late), **OXYGEN)
    assert advice.threshold >= 11_200
    missed = np.arange(10)  # each visit is missed with probability 2%
    truth = stats.rv_discrete(values=(7 * (1 + missed), 0.98 * 0.02**missed))
    optimal = rs.optimal_threshold(advice.model, advice.costs, truth)
    thresholds = [advice.threshold, optimal, advice.never_missing.threshold]
    recommended, minimum, without_caution = cost(advice, thresholds, truth)
    assert recommended < 1.1 * minimum < without_caution / 4
    assert advice.never_missing.threshold < 11_200
    assert f"never misses a visit, {advice.never_missing.threshold:,.0f}" in str(advice)


def test_one_long_gap_raises_the_recommendation():
    assert advise(dates_of([2] * 49 + [10]), empty_cost=40_000).threshold >= 22.5


@pytest.mark.parametrize("seed", range(40))
def test_rounding_costs_almost_nothing_and_crosses_no_step(seed):
    rng = np.random.default_rng(seed)
    μ, shape, mean = 10 ** rng.uniform(-2, 4), rng.choice([0.5, 2, 50]), rng.uniform(2, 9)
    β = μ * mean * rng.uniform(1.5, 12)
    dates = dates_of(stats.gamma(shape, scale=mean / shape).rvs(60, random_state=rng))
    target = rng.choice([0, 0.9, 0.99])
    numbers = {"capacity": β, "demand_rate": μ, "present_threshold": β / 2, "holding_cost": 1 / μ}
    numbers |= {"empty_cost": 10 ** rng.uniform(1, 5), "min_availability": target}
    advice = advise(dates, every_visit_listed=True, **numbers)

    gaps = rs.with_tail([*advice.log, 2 * advice.log.mean()])
    if rs.availability(replace(advice.model, threshold=β), gaps) < target:
        assert advice.threshold == β
        return
    α = rs.optimal_threshold(advice.model, advice.costs, gaps, min_availability=target)
    assert cost(advice, advice.threshold, gaps) <= 1.001 * cost(advice, α, gaps)
    assert rs.availability(advice.model, gaps) >= target
    assert_close(cost(advice, advice.threshold, advice.log), cost(advice, α, advice.log))
    assert advice.threshold in (β, float(f"{advice.threshold:.5g}"))


def test_the_printed_threshold_is_the_one_that_is_forecast():
    advice = rs.advise(weekly(7), **OXYGEN, stock_unit="litres", currency="CHF")
    report = str(advice)
    assert report == repr(advice)
    assert f"{advice.threshold:,.0f} litres" in report.splitlines()[0]
    assert f"CHF {advice.recommended.cost_per_year:,.0f}" in report
    assert f"CHF {advice.present.cost_per_year:,.0f}" in report
    assert all(text in report for text in ("20,000 litres", "800 litres", "CHF 500,000", "0.01"))


@pytest.mark.parametrize("listed", [True, False])
def test_both_forecasts_agree_with_simulation(listed):
    advice = advise(VISITS if listed else invoices(1), every_visit_listed=listed)
    parts = rs.Costs(empty=[400, 0, 365], holding=[1.5, 0, 0], delivery=[60, 365, 0])
    for one in advice.recommended, advice.present:
        tank = replace(advice.model, threshold=one.threshold)
        paths = rs.simulate(tank, 50_000, 20, rng=1, gaps=advice.gaps)
        forecast = one.cost_per_day, one.deliveries_per_year, one.days_out_of_stock_per_year
        assert_mean(paths.average_cost(parts), np.array(forecast))


def test_invoices_are_questioned_and_then_give_advice_close_to_the_optimum():
    extra = []
    for seed in range(20):
        with pytest.raises(rs.Refusal, match=r"\?.*every_visit_listed=True.*listed=False"):
            advise(invoices(seed))
        advice = advise(invoices(seed), every_visit_listed=False)
        assert "sooner" not in str(advice)
        assert re.search("random.*obeyed", str(advice), re.S)
        extra.append(rs.average_cost(replace(TANK, threshold=advice.threshold), advice.costs))
    minimum = rs.average_cost(replace(TANK, threshold=16.21), advice.costs)
    assert np.mean(extra) < 1.02 * minimum


def test_many_invoices_give_the_true_visit_rate():
    advice = advise(invoices(1, count=4000), every_visit_listed=False)
    assert advice.model.visit_rate == pytest.approx(0.4, rel=0.05)
    assert advice.threshold == pytest.approx(16.21, abs=0.6)


def test_a_drain_time_that_is_too_long_is_noticed_and_does_not_hide_the_wait():
    advice = advise(invoices(1, count=400), every_visit_listed=False, present_threshold=8)
    assert advice.log.mean() < (30 - 8) / 2.5
    assert advice.model.visit_rate == pytest.approx(0.4, rel=0.15)
    assert "sooner than the inputs allow" in str(advice)


def test_regular_invoices_are_refused_and_the_hint_for_a_timetable_works():
    deliveries = on_days(np.arange(0, 365, 14))
    with pytest.raises(rs.Refusal, match=r"too regular.*timetable.*every_visit_listed=True"):
        rs.advise(deliveries, **OXYGEN, every_visit_listed=False)
    assert rs.advise(weekly(0), **OXYGEN, every_visit_listed=True).threshold >= 11_200


def test_invoices_that_fit_a_timetable_are_warned_of():
    deliveries = dates_of([14] * 30 + [21] * 4)
    report = str(rs.advise(deliveries, **OXYGEN, every_visit_listed=False))
    assert re.search("Do not rely.*7 days.*timetable", report)
    assert "timetable" not in str(advise(invoices(1), every_visit_listed=False))


def test_the_first_line_says_when_the_present_threshold_is_as_good():
    advice = rs.advise(dates_of([14] * 52), **OXYGEN, every_visit_listed=True)
    assert advice.threshold != 12_000
    assert "need not change" in str(advice).splitlines()[0]


def test_deliveries_at_every_visit_need_no_question():
    assert advise(present_threshold=30).every_visit_listed


def test_the_question_about_invoices_shows_a_mistyped_year():
    with pytest.raises(rs.Refusal, match=r"every_visit_listed.*2052"):
        advise([*map(str, VISITS), "2052-07-01"])


def test_two_invoices_are_too_few():
    with pytest.raises(rs.Refusal, match="at least 3 deliveries"):
        advise(on_days([0, 9]), every_visit_listed=False)


@pytest.mark.parametrize(
    ("dates", "changes", "said"),
    [
        (VISITS[:20], {}, "log is short"),
        (VISITS[:2], {}, "log is short"),
        (VISITS, {"present_threshold": 14}, "may not be real"),
        (VISITS, {"present_threshold": 11}, "need not change.*no saving"),
        (VISITS, {"min_availability": 0.99999}, "no saving.*too low for the service target"),
        (VISITS, {"capacity": 10, "present_threshold": 1, "min_availability": 0.999}, "cannot be"),
        (VISITS, {"empty_cost": 20}, "only when the stock is empty.*Never refilling"),
        (np.append(VISITS, VISITS[-1] + np.timedelta64(40, "D")), {}, "mistyped"),
        ([*map(str, VISITS), str(VISITS[3])], {}, "Warnings.*[Rr]epeated"),
        (dates_of([7] * 52), {}, "one missed visit can empty it"),
        (dates_of([3] * 60), {"empty_cost": 40_000}, "never misses"),
    ],
)
def test_each_warning_comes_when_it_is_due_and_not_otherwise(dates, changes, said):
    report = str(advise(dates, every_visit_listed=True, **changes))
    assert re.search(said, report, re.S)
    assert len(report.splitlines()) <= 25
    assert report.count("Recommendation") == 1
    assert not re.search(said, str(advise(np.unique(VISITS), present_threshold=20)), re.S)


def test_a_higher_target_raises_the_recommendation():
    low, middle, high = (advise(min_availability=a).threshold for a in (None, 0.999, 0.9999))
    assert low < middle < high


@pytest.mark.parametrize(
    ("name", "value", "said"),
    [
        ("empty_cost", (1, 500), "remove the comma"),
        ("holding_cost", (0, 5), "use a point"),
        ("min_availability", "99%", "0.99"),
        ("min_availability", 99, "0.99"),
        ("min_availability", 1, "below 1"),
        ("capacity", "30 m3", "quotation marks"),
        ("capacity", [30, 40], "single number"),
        ("capacity", True, "single number"),
        ("demand_rate", 0, "greater than 0"),
        ("delivery_cost", -1, "at least 0"),
        ("empty_cost", np.nan, "finite"),
        ("present_threshold", 31, "at most capacity"),
        ("every_visit_listed", "no", "True, False or None"),
        ("currency", 3, "text"),
    ],
)
def test_an_error_names_the_argument_as_it_was_typed(name, value, said):
    with pytest.raises(rs.Refusal, match=f"^{name} must.*{said}"):
        advise(**{name: value})


def test_a_demand_per_second_is_questioned():
    with pytest.raises(rs.Refusal, match="demand_rate"):
        advise(demand_rate=2.5 / 86_400)


def test_every_form_of_the_dates_gives_the_same_advice_and_nothing_is_printed(tmp_path, capsys):
    texts = [f"{day:%d/%m/%Y}" for day in pd.to_datetime(VISITS)]
    file = tmp_path / "visits.csv"
    file.write_text("\n".join(["Visit;Paid", *(f"{text};{texts[-1]}" for text in texts)]))
    read = rs.read_dates(texts)
    capsys.readouterr()
    forms = [advise(one) for one in (texts, "\n".join(texts), read, pd.Series(VISITS))]
    forms.append(advise(file, column="Visit", day_first=True))
    assert {one.recommended for one in forms} == {advise().recommended}
    assert capsys.readouterr().out == ""


def test_advice_is_frozen_and_can_be_stored():
    advice = advise()
    with pytest.raises(FrozenInstanceError):
        advice.recommended = None
    with pytest.raises(ValueError, match="read-only"):
        advice.log[0] = 1
    assert str(pickle.loads(pickle.dumps(advice))) == str(advice)


@pytest.mark.parametrize(
    ("gaps", "verdict"),
    [([1, 6] * 52, "outside"), ([1] * 182 + [7] * 26, "outside"), ([3] * 60, "inside")],
    ids=["Mondays and Tuesdays", "two seasons", "a timetable"],
)
def test_a_replay_notices_a_pattern(gaps, verdict):
    assert verdict in advise(dates_of(gaps)).check_by_replay()


def test_independent_gaps_fall_outside_the_shuffles_about_one_time_in_twenty():
    verdicts = []
    for shape in 4, 1, 0.25:
        for log in stats.gamma(shape, scale=2.5 / shape).rvs((70, 60), random_state=1):
            hours = np.ceil(24 * log).astype(int).cumsum().astype("timedelta64[h]")
            advice = advise(np.datetime64("2025-01-06T00") + hours, every_visit_listed=True)
            verdicts.append("outside" in advice.check_by_replay())
    assert 0 < sum(verdicts) <= stats.binom(210, 1 / 20).ppf(0.99)


def test_invoices_cannot_be_replayed():
    assert "every visit" in advise(invoices(1), every_visit_listed=False).check_by_replay()
