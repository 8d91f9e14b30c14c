"""Nine digits against the high-precision reference, for λβ/μ from 1e-3 to 1e3 and in any units."""

import numpy as np
import pytest

import restock as rs
from tests.library import cases, reference
from tests.library.cases import EXAMPLE, scaled
from tests.library.checks import assert_close

# (d, c) in mean gaps between visits: the corners of the range, and the running example.
CORNERS = [(0, 1e-3), (9e-4, 1e-4), (0, 1), (3, 2), (0, 200), (40, 185), (999, 1), (100, 1e-5)]


def seeded(first, count):
    for seed in range(first, first + count):
        rng = np.random.default_rng(seed)
        yield rng, cases.any_model(rng)


def assert_law(law, at, expected, note=""):
    for method, value in expected.items():
        assert_close(getattr(law, method)(at), value, note=(method, at, note))


def assert_passage(model, t, **descent):
    expected = reference.passage(model, t, **descent)
    expected["pdf"] = reference.passage_density(model, t, **descent)
    assert_law(rs.first_passage(model, **descent), t, expected, (model, descent))


def test_renewal_density_and_lemma_2_1_have_nine_digits():
    for rng, model in seeded(0, 100):
        t = cases.any_time(rng, model)
        for name in ("renewal_density", "waiting_probability"):
            expected = getattr(reference, name)(model, t)
            assert_close(getattr(rs, name)(model, t), expected, note=(name, model, t))


def test_level_has_nine_digits():
    for rng, model in seeded(100, 100):
        t = cases.any_time(rng, model)
        x = rng.choice([model.capacity, model.threshold]) * cases.any_fraction(rng)
        assert_law(rs.level(model, t), x, reference.level(model, t, x), (model, t))


@pytest.mark.parametrize("cycles", [1.5, 30.3, 1e4, 1e6, 1e9, 1e15])
def test_level_has_nine_digits_while_a_large_model_converges(cycles):
    model = scaled(990, 10)
    t = cycles * model.mean_cycle
    for x in (0, 500):
        assert_law(rs.level(model, t), x, reference.level(model, t, x))


@pytest.mark.parametrize(
    ("d", "c", "t"),
    [(3, 2, 4), (3, 2, 15), (5e-4, 5e-4, 2), (0, 1, 1e-12), (60, 900, 400), (0, 1000, 1e9)],
)
def test_level_moments_have_nine_digits(d, c, t):
    law = rs.level(scaled(d, c), t)
    assert_close([law.mean(), law.std()], reference.level_moments(scaled(d, c), t))


def test_passage_has_nine_digits():
    for rng, model in seeded(200, 60):
        descent = cases.any_descent(rng, model)
        t = cases.any_passage_time(rng, model, rs.first_passage(model, **descent))
        assert_passage(model, t, **descent)


def test_passage_moments_have_nine_digits():
    for rng, model in seeded(300, 150):
        descent = cases.any_descent(rng, model)
        law = rs.first_passage(model, **descent)
        expected = reference.passage_moments(model, **descent)
        assert_close([law.mean(), law.std()], expected, note=(model, descent))


@pytest.mark.parametrize(("d", "c"), CORNERS)
def test_upper_tail_of_the_passage_has_nine_digits_down_to_1e_290(d, c):
    model, rate = scaled(d, c), float(reference.decay_rate(*map(reference.mp.mpf, (d, c))))
    for t in np.array([30, 300, 660]) / rate + d + c:
        assert_law(rs.first_passage(model), t, expected := reference.passage(model, t))
    assert 1e-295 < expected["sf"] < 1e-280


@pytest.mark.parametrize("d", [0, 330])
def test_lower_tail_of_the_passage_has_nine_digits_down_to_1e_290(d):
    model = scaled(d, 667)
    assert rs.first_passage(model).cdf(d + 667) < 1e-289
    for t in (d + 667, 1400, 1e4, 1e30, 1e200):
        assert_law(rs.first_passage(model), t, reference.passage(model, t))


@pytest.mark.parametrize("start", [None, 1])
@pytest.mark.parametrize("means", [1e-70, 1e-9, 1, 500])
def test_passage_has_nine_digits_when_a_stock_out_takes_1e80_cycles(means, start):
    assert_passage(scaled(40, 185), means * 41 * np.exp(185), start=start)


@pytest.mark.parametrize(
    ("d", "c", "t"), [(100, 10, 3111), (100, 10, 3205), (600, 1, 18_602), (60, 1, 2463)]
)
def test_passage_density_has_nine_digits_in_its_troughs(d, c, t):
    assert 0 < rs.first_passage(scaled(d, c)).pdf(t) < 1e-13
    assert_passage(scaled(d, c), t)


def test_passage_is_right_when_the_number_of_visits_overflows():
    model = rs.Model(capacity=720, threshold=720, demand_rate=1e20, visit_rate=1e20)
    for t in (1e279, 1e281, 1e290, 1e295):
        for start in (None, 3):
            assert_law(rs.first_passage(model, 0, start), t, reference.passage(model, t, 0, start))
        assert_close(rs.stays_above(model, 0, 1, t), reference.passage(model, t)["sf"])


def test_a_step_narrower_than_nine_digits_of_time_is_right_within_rounding_of_the_time():
    """With so low a threshold, the next float after t already changes the ninth digit."""
    model = rs.Model(capacity=10, threshold=1e-9, demand_rate=1, visit_rate=0.7)
    t = 60 - 2.5e-9  # the middle of the step that five deliveries make
    early, late = (reference.passage(model, t + k * np.spacing(t))["sf"] for k in (-2, 2))
    assert late < rs.first_passage(model).sf(t) < early < late * (1 + 1e-4)


@pytest.mark.parametrize(
    ("d", "c", "x", "t1", "t2"),
    [
        (3, 2, 0.5, 10, 21),
        (3, 2, 0, 4e9, 4e9 + 1),
        (3, 2, 1, 7, 4900),
        (3, 2, 2.5, 1e3, 1001),
        (5e-4, 5e-4, 1e-4, 2, 2.003),
        (0, 1e-3, 0, 0.5, 0.5005),
        (0, 30, 3, 50, 1e13),
        (60, 1e-4, 0, 500, 640),
        (60, 3, 0, 122, 150),
        (995, 5, 1, 2e4, 20_970),
    ],
)
def test_staying_above_has_nine_digits(d, c, x, t1, t2):
    expected = reference.stays_above(scaled(d, c), x, t1, t2)
    assert expected > 1e-290
    assert_close(rs.stays_above(scaled(d, c), x, t1, t2), expected)


def test_stationary_distribution_has_nine_digits():
    for rng, model in seeded(500, 200):
        law, x = rs.stationary(model), model.capacity * cases.any_fraction(rng)
        assert_law(law, x, reference.stationary(model, x), model)
        assert_close([law.mean(), law.std()], reference.stationary_moments(model), note=model)


def test_cost_and_its_slope_have_nine_digits():
    for rng, model in seeded(700, 150):
        costs = cases.any_costs(rng, model, delivery=rng.uniform() < 0.5)
        assert_close(
            rs.average_cost(model, costs), reference.average_cost(model, costs), note=model
        )
        if model.threshold < model.capacity or costs.delivery:  # else the slope is exactly 0
            assert_close(
                rs.cost_slope(model, costs), reference.cost_slope(model, costs), note=model
            )


def test_best_threshold_has_nine_digits():
    for rng, model in seeded(900, 200):
        costs = cases.any_costs(rng, model)
        best = rs.optimal_policy(costs, **cases.setting(model)).threshold
        assert_close(best, reference.best_threshold(model, costs), note=(model, costs))


@pytest.mark.parametrize("unit", [1e-300, 1e300])
def test_quantiles_keep_their_digits_in_extreme_units(unit):
    stock = rs.Model(capacity=10 * unit, threshold=4 * unit, demand_rate=unit, visit_rate=0.5)
    time = rs.Model(capacity=10, threshold=4, demand_rate=1 / unit, visit_rate=0.5 / unit)
    assert_close(rs.level(stock, 8).ppf(0.5) / unit, rs.level(EXAMPLE, 8).ppf(0.5))
    assert_close(rs.first_passage(time).ppf(0.5) / unit, rs.first_passage(EXAMPLE).ppf(0.5))
