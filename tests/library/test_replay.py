"""`replay`: the policy, applied to given visit times."""

import pickle
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from matplotlib import pyplot as plt

import restock as rs
from restock.plotting import draw_path
from tests.library.cases import EXAMPLE, PRICES, VILLAGE, decimal_logs, tank
from tests.library.checks import assert_close


def by_hand(β, α, μ, costs, times):
    """The deliveries, the stock after each visit and the average cost, in exact fractions."""
    β, α, μ, C1, C2, C3 = (Fraction(str(value)) for value in (β, α, μ, *costs.symbols))
    stock, now, bill = β, 0, 0
    deliveries, levels = [], []
    for visit in (Fraction(str(time)) for time in times):
        found = max(stock - μ * (visit - now), 0)
        bill += C1 * (visit - now - (stock - found) / μ) + C2 * (stock**2 - found**2) / (2 * μ)
        stock, now = found, visit
        if found <= α:
            deliveries.append(float(visit))
            stock, bill = β, bill + C3
        levels.append(float(stock))
    return deliveries, levels, float(bill / now)


def assert_follows_the_rule(β, α, μ, times):
    deliveries, levels, cost = by_hand(β, α, μ, PRICES, times)
    path = rs.replay(tank(β, α, μ), times)
    assert path.deliveries().tolist() == deliveries
    assert path.visits().tolist() == list(times)
    assert_close(path.level(times), [levels])
    assert_close(path.average_cost(PRICES), [cost])


def test_decimal_times_tie_as_they_do_in_exact_fractions():
    for β, α, μ, log in decimal_logs(150):
        assert_follows_the_rule(β, α, μ, np.cumsum(log * 12).round(9).tolist())


@pytest.mark.parametrize("α", [0, 9, 30])
def test_times_of_full_precision_follow_the_policy(α):
    gaps = np.random.default_rng(1).gamma(0.5, 5, 300)
    assert_follows_the_rule(30, α, 2.5, np.cumsum(gaps).tolist())


@pytest.mark.parametrize("times", [[1], [6], [100], [0, 0, 3], [6, 6, 6], [np.pi, 6, 12, 17.5]])
@pytest.mark.parametrize("α", [0, 4, 10])
def test_one_visit_visits_at_time_0_and_repeats(times, α):
    assert_follows_the_rule(10, α, 1, times)


@pytest.mark.parametrize("gap", [0.1, 0.3, 0.7, 1 / 3, 1 / 24])
@pytest.mark.parametrize("count", [50, 100_000])
def test_a_running_sum_of_a_timetable_ties_as_simulate_does(gap, count):
    model = tank(10 * gap, 3 * gap, 1)
    replayed = rs.replay(model, np.cumsum([gap] * count))
    simulated = rs.simulate(model, gap * count, paths=1, gaps=gap)
    assert_close(replayed.deliveries(), simulated.deliveries())


@pytest.mark.parametrize("gaps", [None, [0, 0.1, 0.7, 3]])
def test_the_visits_of_a_simulated_path_give_that_path_again(gaps):
    simulated = rs.simulate(EXAMPLE, 2000, paths=1, rng=2, gaps=gaps)
    replayed = rs.replay(EXAMPLE, simulated.visits())
    t = np.linspace(0, replayed.horizon, 50)
    assert replayed.deliveries().tolist() == simulated.deliveries().tolist()
    assert_close(replayed.level(t), simulated.level(t))
    assert_close(replayed.first_passage(), simulated.first_passage())


def test_weekly_rounds_cost_more_in_their_real_order_than_forecast():
    gaps = [1, 6] * 52
    advised = replace(VILLAGE, threshold=rs.optimal_threshold(VILLAGE, PRICES, gaps))
    assert round(rs.average_cost(advised, PRICES, gaps), 2) == 34.63
    assert rs.replay(advised, np.cumsum(gaps)).average_cost(PRICES).round(2) == 40.45


def test_a_replayed_path_can_be_stored_and_drawn():
    path = pickle.loads(pickle.dumps(rs.replay(EXAMPLE, [2, 6, 7, 7, 18])))
    assert (len(path), path.horizon) == (1, 18)
    ax = plt.figure().subplots()
    draw_path(ax, path)
    corners = {tuple(point) for line in ax.lines for point in line.get_xydata()}
    plt.close(ax.figure)
    assert {(0, 10), (6, 4), (6, 10), (16, 0), (18, 0)} <= corners


def test_an_array_of_models_is_refused():
    with pytest.raises(ValueError, match="model must be a single inventory"):
        rs.replay(replace(EXAMPLE, threshold=[1, 2]), [1, 2])


def test_a_running_sum_in_tenths_answers_as_its_decimals_do():
    rng = np.random.default_rng(3)
    model = tank(10, 0, 1)
    for log in [[7, 1], [1] * 301, *rng.integers(1, 9, (40, 150))]:
        typed = np.cumsum(log) / 10
        exact, drifted = rs.replay(model, typed), rs.replay(model, np.cumsum(np.divide(log, 10)))
        assert drifted.level(typed).tolist() == exact.level(typed).tolist()
        assert drifted.deliveries_by(typed).tolist() == exact.deliveries_by(typed).tolist()
        assert drifted.delivery_count() == exact.delivery_count()
        assert_close(drifted.first_passage([0, 5]), exact.first_passage([0, 5]))
        assert_close(drifted.minimum(typed[:-1], typed[1:]), exact.minimum(typed[:-1], typed[1:]))
        assert_close(drifted.average_cost(PRICES), exact.average_cost(PRICES))
    assert rs.replay(model, np.cumsum([0.1] * 301)).first_passage() == 10


def test_a_time_truly_past_the_last_visit_is_refused():
    with pytest.raises(rs.Refusal, match="at most the horizon"):
        rs.replay(EXAMPLE, np.cumsum([0.7, 0.1])).level(0.8 + 1e-12)
