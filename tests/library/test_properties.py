"""What must hold for any inventory. Hypothesis is derandomised, so each run tries the same ones."""

from dataclasses import replace

import numpy as np
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import restock as rs
from tests.library.cases import setting
from tests.library.checks import assert_close, integral, level_kinks

seeded = settings(
    max_examples=40,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)


def between(low, high):
    return st.floats(np.log10(low), np.log10(high)).map(lambda power: 10**power)


fractions = st.sampled_from([0.0, 1.0]) | between(1e-6, 1) | st.floats(1e-3, 0.999)
# In units of β/μ. The odd factor keeps a time off the density's jumps, where rounding decides.
times = (between(0.1, 30) | between(30, 1e10)).map(lambda tanks: tanks * 1.0123456789)


@st.composite
def models(draw, largest=1e3):
    capacity, demand_rate = draw(between(1e-6, 1e6)), draw(between(1e-6, 1e6))
    return rs.Model(
        capacity=capacity,
        threshold=capacity * draw(fractions),
        demand_rate=demand_rate,
        visit_rate=draw(between(1e-3, largest)) * demand_rate / capacity,
    )


def tank(model):
    return model.capacity / model.demand_rate


@st.composite
def laws(draw):
    model = draw(models(largest=500))  # so that the mean is a float
    to = model.threshold * draw(fractions)
    start = min(to + (model.capacity - to) * draw(fractions), model.capacity)
    choices = [
        rs.level(model, tank(model) * draw(times)),
        rs.first_passage(model, to),
        rs.first_passage(model, to, start),
        rs.stationary(model),
        rs.delivery_count(model, to),
        rs.delivery_amount(model, to),
    ]
    return choices[draw(st.integers(0, len(choices) - 1))]


def beyond_rounding(law):
    """A distance from the lowest atom at which a point is no longer on it."""
    return 1e-14 * law._scale() + 1e-300


@seeded
@given(laws())
def test_probabilities_are_bounded_monotone_and_complementary(law):
    x = np.sort(law.mean() + law.std() * np.append(np.linspace(-2, 3, 11), [30, 300]))
    cdf, sf = law.cdf(x), law.sf(x)
    assert np.all((cdf >= 0) & (cdf <= 1) & (sf >= 0) & (sf <= 1) & (law.pdf(x) >= 0))
    assert np.all(cdf[:-1] <= cdf[1:] * (1 + 1e-9))
    assert np.all(sf[1:] <= sf[:-1] * (1 + 1e-9) + 1e-299)
    assert_close(cdf + sf, 1)


@seeded
@given(laws())
def test_cdf_is_right_continuous_at_the_lowest_atom(law):
    low = law.support()[0]
    assert law.cdf(low - beyond_rounding(law)) == 0
    assert_close(law.cdf(low), law.pmf(low))


@settings(seeded, max_examples=25)
@given(laws(), st.floats(1e-6, 1 - 1e-6))
def test_ppf_round_trip(law, q):
    x = law.ppf(q)
    step = 1e-13 * max(x, law.mean())
    before, after = law.cdf([x - max(step, beyond_rounding(law)), x + step])
    assert before <= q * (1 + 1e-9)
    assert after >= q * (1 - 1e-9)


@seeded
@given(models(), times)
def test_level_moments_match_integration(model, tanks):
    t = tanks * tank(model)
    law = rs.level(model, t)
    kinks = [*level_kinks(model, t), *np.linspace(0, model.capacity, 60)]

    def expectation(function):
        spread = integral(lambda x: function(x) * law.pdf(x), 0, model.capacity, kinks)
        return spread + sum(function(x) * mass for x, mass in law.atoms().items())

    mean = law.mean()
    assert_close(expectation(lambda x: x), mean)
    assert_close(expectation(lambda x: x**2), mean**2 + law.var())


@seeded
@given(models(), times, fractions, between(1e-30, 1e30), between(1e-30, 1e30))
def test_a_change_of_units_changes_nothing(model, tanks, fraction, litre, hour):
    def answers(model, costs):
        t, x = tanks * tank(model), 0.9 * fraction * model.threshold
        passage, best = rs.first_passage(model, x), rs.optimal_policy(costs, **setting(model))
        return [
            rs.level(model, t).cdf(x),
            passage.cdf(t),
            passage.sf(t),
            rs.delivery_count(model, x).cdf(3),
            rs.stays_above(model, x, t, t + 0.37 * tank(model)) if tanks < 1e4 else 0,
            rs.stationary(model).mean() / model.capacity,
            rs.average_cost(model, costs) / costs.empty,
            best.threshold / model.capacity,
        ]

    costs = rs.Costs(
        empty=2 * model.capacity, holding=1, delivery=0.1 * model.capacity * tank(model)
    )
    converted = rs.Model(
        capacity=model.capacity * litre,
        threshold=model.threshold * litre,
        demand_rate=model.demand_rate * litre / hour,
        visit_rate=model.visit_rate / hour,
    )
    prices = replace(costs, empty=costs.empty / hour, holding=1 / litre / hour)
    assert_close(answers(converted, prices), answers(model, costs))


@seeded
@given(models(), between(1.01, 100), st.floats(0.01, 0.99))
def test_level_satisfies_equation_2_1(model, tanks, fraction):
    """Along a characteristic, (2.1) says that dF/dt = −λF(min(x, α), t). Integrate that."""
    mu, t, x = model.demand_rate, tanks * tank(model), fraction * model.capacity

    def loss(s):
        return model.visit_rate * rs.level(model, t + s).cdf(
            np.minimum(x - mu * s, model.threshold)
        )

    span = min(x / mu, 5 / model.visit_rate)
    cycles = model.drain_time * np.arange(20)
    kinks = [(x - model.threshold) / mu, *(cycles - t)]
    end = rs.level(model, t + span).cdf(max(x - mu * span, 0))
    assert_close(end + integral(loss, 0, span, kinks), rs.level(model, t).cdf(x))


@seeded
@given(models())
def test_level_converges_to_the_stationary_distribution(model):
    t = tank(model) + 2 * (20 + model.visit_rate * model.drain_time) ** 3 / model.visit_rate
    late, limit, x = rs.level(model, t), rs.stationary(model), np.linspace(0, model.capacity, 7)
    assert_close(late.cdf(x), limit.cdf(x))
    assert_close([late.mean(), late.std()], [limit.mean(), limit.std()])


@seeded
@given(models(), times, fractions)
def test_staying_above_for_an_instant_is_the_distribution_of_the_level(model, tanks, fraction):
    t, x = tanks * tank(model), fraction * np.array([model.threshold, model.capacity])
    assert_close(rs.stays_above(model, x, t, t), rs.level(model, t).sf(x))


@seeded
@given(models(), times, fractions)
def test_staying_above_from_before_the_first_low_is_the_passage_distribution(
    model, tanks, fraction
):
    """The stock cannot reach x before its straight fall ends, wherever the window starts."""
    x = 0.9 * fraction * model.threshold
    fall = (model.capacity - x) / model.demand_rate
    t1, t2 = np.array([0, 0.4 * model.drain_time + 0.6 * fall]) * (1 - 1e-9), fall * (1 + tanks)
    assert_close(rs.stays_above(model, x, t1, t2), rs.first_passage(model, x).sf(t2))


@settings(seeded, max_examples=25)
@given(models(), times, fractions)
def test_staying_above_is_harder_for_longer_and_higher(model, tanks, fraction):
    t1, x = tanks * tank(model), fraction * model.threshold * np.c_[[0.5, 1]]
    chance = rs.stays_above(model, x, t1, t1 + tank(model) * np.array([0, 0.3, 2.7]))
    assert np.all(chance[1] <= chance[0] * (1 + 1e-9) + 1e-299)
    assert np.all(chance[:, 1:] <= chance[:, :-1] * (1 + 1e-9) + 1e-299)


@settings(seeded, max_examples=100)
@given(models(), between(1e-2, 1e12), st.just(0) | between(1e-9, 1e3))
def test_no_threshold_is_cheaper_than_the_best(model, empty, delivery):
    costs = rs.Costs(
        empty=empty * model.capacity, holding=1, delivery=delivery * model.capacity * tank(model)
    )
    best = rs.optimal_policy(costs, **setting(model))
    near = np.minimum(best.threshold * np.array([0.999, 1.001]), model.capacity)
    others = replace(model, threshold=np.append(near, np.linspace(0, model.capacity, 200)))
    assert rs.average_cost(best, costs) <= rs.average_cost(others, costs).min() * (1 + 1e-12)
