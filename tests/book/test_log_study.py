"""Chapter 10 and "Your own log" quote what chapters/log_study.py measures."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import restock as rs
from chapters import log_study as study
from tests.book.chapters import text_of

THEORY, PRACTICE = text_of("10-any-visits"), text_of("your-log")
ADVISE = "with a missed visit and a tail"


def test_the_random_patterns_have_the_villages_mean():
    means = [gaps.mean() for gaps in (study.VARYING | study.PUNCTUAL).values()]
    assert means == pytest.approx([2.5] * 14)


def test_the_study_measures_what_advise_does():
    for name in "bursty", "regular", "2% missed":
        thresholds, estimates = study.recommendations(name)
        for log, α, gaps in list(zip(study.logs(name), thresholds, estimates, strict=True))[:5]:
            days = np.cumsum([0, *log]).astype(int)
            dates = np.datetime64("2026-01-01") + days.astype("timedelta64[D]")
            rounded = study.advised(dates, 30, every_visit_listed=True)
            assert study.cost(rounded, gaps) == pytest.approx(study.cost(α, gaps), rel=1e-3)


def test_the_tables():
    assert study.table_of_methods() in THEORY
    assert study.table_of_forecasts() in PRACTICE
    assert study.table_of_savings() in PRACTICE
    assert study.table_of_deliveries() in PRACTICE


def test_caution_pays_at_the_high_shortage_cost_and_does_no_harm_at_the_low():
    alone = study.mean_extra_cost("log alone", study.VARYING)
    for method in "with a tail", ADVISE:
        assert (study.mean_extra_cost(method, study.VARYING) <= [1, 0.4] * alone).all()
    for extra in study.mean_extra_cost(ADVISE, study.VARYING):
        assert f" {extra:.1f}%" in PRACTICE


def test_the_cases_in_which_caution_loses():
    for method in "log alone", "with a tail":
        assert f" {study.mean_extra_cost(method, ['two peaks'])[1]:.0f}%" in THEORY
    for name in study.TIMETABLES:
        low, high = study.mean_extra_cost(ADVISE, [name])
        assert low == pytest.approx(0, abs=1e-6)
        assert f" {high:.0f}%" in PRACTICE


def test_a_target_that_the_forecast_meets_is_often_missed():
    assert f" {study.fraction_that_miss_a_target():.0%}" in PRACTICE


def test_how_many_logs_of_deliveries_get_advice_and_the_worst_of_it():
    extra, tried = study.extra_costs_from_deliveries()
    for number in f" {tried} ", f" {len(extra)} ", f" {extra[:, -1].max():.0f}%":
        assert number in PRACTICE


def test_an_oxygen_tank_far_from_the_books_example():
    oxygen = rs.Model(capacity=6000, threshold=0, demand_rate=200, visit_rate=1 / 7)
    costs, truth = rs.Costs(empty=50_000, holding=0.0005, delivery=150), stats.gamma(3, scale=7 / 3)
    sample = np.diff(np.ceil(truth.rvs((40, 60), random_state=1).cumsum(axis=1)), prepend=0)

    def paid(estimates):
        chosen = [rs.optimal_threshold(oxygen, costs, gaps) for gaps in estimates]
        return rs.average_cost(replace(oxygen, threshold=chosen), costs, truth).mean()

    least = paid([truth])
    assert paid(map(rs.with_tail, sample)) - least < 0.4 * (paid(sample) - least)
