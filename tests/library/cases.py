"""Inventories and questions that several test files share."""

import numpy as np

import restock as rs

EXAMPLE = rs.Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
COSTS = rs.Costs(empty=20, holding=1)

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
