"""The running example solved with general-purpose tools, as one would without the library."""

import math
from dataclasses import replace

import mpmath
import simpy
from scipy.optimize import minimize_scalar

import restock as rs


def simpy_level(model, horizon, rng):
    """The stock at the horizon on one path. Like the library, it does one step for each visit."""
    env, refilled = simpy.Environment(), 0.0
    beta, alpha, mu, lam = model.capacity, model.threshold, model.demand_rate, model.visit_rate

    def supplier():
        nonlocal refilled
        while True:
            yield env.timeout(rng.expovariate(lam))
            if beta - mu * (env.now - refilled) <= alpha:
                refilled = env.now

    env.process(supplier())
    env.run(until=horizon)
    return max(beta - mu * (horizon - refilled), 0.0)


def inverted_sf(model, t):
    """P(T₀ > t), by de Hoog's numerical inversion of its Laplace transform."""
    lam, d, c = model.visit_rate, model.drain_time, model.threshold / model.demand_rate
    q = mpmath.exp(-lam * c)

    def transform(s):
        phi = mpmath.exp(-s * d) * lam * (1 - q * mpmath.exp(-s * c)) / (lam + s)
        return (1 - q * mpmath.exp(-s * (d + c)) / (1 - phi)) / s

    return float(mpmath.invertlaplace(transform, t, method="dehoog"))


def searched_threshold(beta, mu, lam, empty, holding):
    """The optimal threshold, by a bounded search on section 6's cost in plain floats."""

    def cost(alpha):
        q = math.exp(-lam * alpha / mu)
        held = lam * (beta**2 - alpha**2) / 2 + alpha * mu - mu**2 * (1 - q) / lam
        return (empty * mu * q + holding * held) / (mu + lam * (beta - alpha))

    return minimize_scalar(cost, bounds=(0, beta), method="bounded").x


def simulated_threshold(model, costs, gaps):
    """The cheapest of 21 thresholds, on 200 paths of 3,000 days, as in Figure 8.4."""

    def cost(threshold):
        paths = rs.simulate(replace(model, threshold=threshold), 3000, 200, 1, gaps=gaps)
        return paths.average_cost(costs).mean()

    return min((model.capacity * k / 20 for k in range(21)), key=cost)
