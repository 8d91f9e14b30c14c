"""Section 1: the inventory and its costs."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from restock._checks.fields import FrozenFields
from restock._checks.inputs import non_negative, positive, require
from restock._numerics.arrays import Numbers, no_float_warnings

# The largest λβ/μ for what depends on time or on gaps: beyond, the error passes 1e-9.
MOST_VISITS_A_TANK = 2000
_FEWEST_VISITS_A_TANK = 1e-12  # for what depends on time: far below any real inventory
_ANY_VISITS_A_TANK = 1e-100, 1e100  # for the closed forms: even its cube is a float


@dataclass(frozen=True, kw_only=True, eq=False)
class Model(FrozenFields):
    """A stock that drains steadily and is refilled by a deliverer who calls at random.

    Any field may be an array, which describes many inventories at once. To vary one field, use
    ``dataclasses.replace(model, threshold=...)``.

    >>> model = Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
    >>> model.drain_time, model.mean_cycle
    (6.0, 8.0)

    Parameters
    ----------
    capacity
        β > 0, the stock at time 0 and after each delivery.
    threshold
        α, from 0 to β. A visit refills the stock only if it is at or below α.
    demand_rate
        μ > 0, the speed at which the stock falls until it is empty.
    visit_rate
        λ > 0, the rate of the Poisson process of visits.
    """

    capacity: Numbers
    threshold: Numbers
    demand_rate: Numbers
    visit_rate: Numbers

    def __post_init__(self) -> None:
        self._freeze(
            capacity=positive("capacity", self.capacity),
            threshold=non_negative("threshold", self.threshold),
            demand_rate=positive("demand_rate", self.demand_rate),
            visit_rate=positive("visit_rate", self.visit_rate),
        )
        fits = self.threshold <= self.capacity
        require("threshold", self.threshold, fits, "at most capacity ({})", self.capacity)
        require_size(self, *_ANY_VISITS_A_TANK)

    @property
    def symbols(self) -> tuple[Numbers, Numbers, Numbers, Numbers]:
        """α, β, μ and λ, to unpack at the head of a formula."""
        return self.threshold, self.capacity, self.demand_rate, self.visit_rate

    @property
    def drain_time(self) -> Numbers:
        """Result 1A's d = (β − α)/μ, the time from a delivery until the stock is down to α."""
        α, β, μ, _ = self.symbols
        return (β - α) / μ

    @property
    def mean_cycle(self) -> Numbers:
        """Result 1A's d + 1/λ, the mean time from one delivery to the next."""
        d, λ = self.drain_time, self.visit_rate
        return d + 1 / λ

    def visits_during(self, amount: Numbers) -> Numbers:
        """Result 1B: λ·amount/μ, the mean number of visits while that amount is used up."""
        _, _, μ, λ = self.symbols
        return λ * (amount / μ)  # of α and of β, these are the only two numbers that matter


@dataclass(frozen=True, kw_only=True, eq=False)
class Costs(FrozenFields):
    """What running the inventory costs. Each field is at least 0, and may be an array.

    >>> Costs(empty=20, holding=1)
    Costs(empty=20.0, holding=1.0, delivery=0.0)

    Parameters
    ----------
    empty
        C₁, per unit of time that the stock is empty.
    holding
        C₂, per unit of stock per unit of time.
    delivery
        C₃, per delivery. The paper has no such cost.
    """

    empty: Numbers
    holding: Numbers
    delivery: Numbers = 0.0

    def __post_init__(self) -> None:
        self._freeze(**{name: non_negative(name, value) for name, value in vars(self).items()})

    @property
    def symbols(self) -> tuple[Numbers, Numbers, Numbers]:
        """C₁, C₂ and C₃, to unpack at the head of a formula."""
        return self.empty, self.holding, self.delivery


def cycle_outlasts(model: Model, t: Numbers) -> Numbers:
    """Result 1A: P(T* > t)."""
    λ, d = model.visit_rate, model.drain_time
    return np.exp(-λ * np.maximum(t - d, 0))


@no_float_warnings
def require_size(model: Model, least: float, most: float, purpose: str = "") -> None:
    """Refuse a model whose λβ/μ lies outside the given range."""
    size = model.visits_during(model.capacity)
    name = "visit_rate * capacity / demand_rate"
    require(name, size, (least <= size) & (size <= most), f"from {least:g} to {most:g}{purpose}")


def require_timed_range(model: Model) -> None:
    purpose = " for probabilities that depend on time"
    require_size(model, _FEWEST_VISITS_A_TANK, MOST_VISITS_A_TANK, purpose)
