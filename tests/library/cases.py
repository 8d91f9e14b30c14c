"""Inventories and questions that several test files share."""

import numpy as np
from scipy import stats

import restock as rs

EXAMPLE = rs.Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
COSTS = rs.Costs(empty=20, holding=1)
VILLAGE = rs.Model(capacity=30, threshold=15, demand_rate=2.5, visit_rate=0.4)
PRICES = rs.Costs(empty=400, holding=1.5, delivery=60)

# The running example, both ends of the threshold's range, and a model in other units.
MODELS = {
    "example": EXAMPLE,
    "threshold 0": rs.Model(capacity=10, threshold=0, demand_rate=1, visit_rate=0.5),
    "threshold at capacity": rs.Model(capacity=6, threshold=6, demand_rate=1, visit_rate=0.5),
    "other units": rs.Model(capacity=700, threshold=530, demand_rate=80, visit_rate=0.3),
}


def scaled(d, c):
    """The model with λ = μ = 1, drain time d and threshold c."""
    return rs.Model(capacity=d + c, threshold=c, demand_rate=1, visit_rate=1)


def tank(β, α, μ):
    return rs.Model(capacity=β, threshold=α, demand_rate=μ, visit_rate=1)


def new_style_uniform(a, b):
    """SciPy's newer kind of distribution. Before 1.15 there is only the older kind."""
    return stats.Uniform(a=a, b=b) if hasattr(stats, "Uniform") else stats.uniform(a, b - a)


def decimal_logs(count):
    """Short logs in whole or decimal units, with zeros. Most thresholds tie with some visit."""
    rng = np.random.default_rng(1)
    for _ in range(count):
        unit, μ = rng.choice([1, 0.1, 0.25, 0.03]), rng.choice([0.1, 0.7, 1, 2.5, 40])
        log = np.append(rng.integers(0, 9, rng.integers(0, 6)), rng.integers(1, 20)) * unit
        top = rng.integers(1, 40)
        level = rng.choice([0, top, rng.integers(top), rng.integers(top), rng.integers(top) + 0.4])
        β, α = np.round(np.array([top, level]) * unit * μ, 9)
        yield β, α, μ, np.round(log, 9).tolist()


def log_uniform(rng, low, high, size=None):
    return np.exp(rng.uniform(np.log(low), np.log(high), size))


def any_fraction(rng):
    """A number from 0 to 1 that is often at an end, or very close to one."""
    near = log_uniform(rng, 1e-9, 0.1)
    return rng.choice([0, 1, near, 1 - near, rng.uniform()], p=[0.05, 0.1, 0.15, 0.15, 0.55])


def any_model(rng):
    """λβ/μ from 1e-3 to 1e3, with any threshold and in any units."""
    size = log_uniform(rng, 1e-3 if rng.uniform() < 0.5 else 1, 1e3)
    capacity, demand_rate = log_uniform(rng, 1e-6, 1e6, 2)
    return rs.Model(
        capacity=capacity,
        threshold=capacity * any_fraction(rng),
        demand_rate=demand_rate,
        visit_rate=size * demand_rate / capacity,
    )


def any_time(rng, model):
    """From inside the first cycle, through the oscillations, to 1e12 cycles."""
    most = rng.choice([3, 100, 1e5, 1e12], p=[0.3, 0.35, 0.25, 0.1])
    cycle = rng.choice([model.mean_cycle, model.capacity / model.demand_rate])
    return cycle * log_uniform(rng, 0.5, most)


def any_descent(rng, model):
    """Keywords for `first_passage`, mostly with the target below the threshold."""
    to = rng.choice([0, model.threshold, model.capacity], p=[0.5, 0.45, 0.05]) * any_fraction(rng)
    top = max(rng.choice([model.threshold, model.capacity], p=[0.7, 0.3]), to)
    start = min(to + (top - to) * any_fraction(rng), top)
    return {"to": to, "start": None if rng.uniform() < 0.5 else start}


def any_passage_time(rng, model, law):
    """Within the first cycles, about the mean, or far out in the tail."""
    mean = min(law.mean(), 1e250)
    soon = model.capacity / model.demand_rate * log_uniform(rng, 0.5, 300)
    return rng.choice([soon, mean * log_uniform(rng, 1e-3, 3), mean * log_uniform(rng, 3, 700)])


def any_costs(rng, model, delivery=False):
    """Costs that fall in each of the three cases of Theorem 6.1, mostly the interior one."""
    size, holding = model.visits_during(model.capacity), log_uniform(rng, 1e-6, 1e6)
    low, high = np.log(0.5), np.log(np.expm1(min(size, 500)) / size)
    empty = holding * model.capacity * np.exp(low + (high - low) * rng.uniform(-0.2, 1.2))
    scale = holding * model.capacity**2 / model.demand_rate
    return rs.Costs(
        empty=empty, holding=holding, delivery=delivery * scale * log_uniform(rng, 1e-8, 10)
    )


def setting(model):
    """What `optimal_policy` needs of a model: every field except the threshold."""
    return {name: value for name, value in vars(model).items() if name != "threshold"}


class OwnUniform:
    """A user's own uniform distribution on [1, 3], with the methods of SciPy's new style.

    No test imports it, but released-0.2.pickle refers to it by this name.
    """

    def support(self):
        return 1.0, 3.0

    def mean(self):
        return 2.0

    def ccdf(self, s):
        return np.clip((3 - s) / 2, 0, 1)

    def sample(self, shape, rng):
        return rng.uniform(1, 3, shape)
