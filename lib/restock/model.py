"""Section 1: the inventory and its costs."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from restock._checks.fields import FrozenFields
from restock._checks.inputs import non_negative, positive, require
from restock._numerics.arrays import Numbers, no_float_warnings

# Limits on a model's size λβ/μ, which is the mean number of visits while a full stock is used up.
MOST_VISITS_A_TANK = 2000  # for results that depend on time or gaps; keeps the error below 1e-9
_MIN_SIZE_FOR_TIMES = 1e-12  # for results that depend on time; far below any real inventory
_SIZE_RANGE = 1e-100, 1e100  # for the closed forms; even the cube of the size fits in a float


@dataclass(frozen=True, kw_only=True, eq=False)
class Model(FrozenFields):
    """An inventory with constant demand, refilled by a supplier who visits at random times.

    This is an (s, S) policy with lost sales, reviewed at Poisson times. Any field may be an array,
    which describes many inventories at once. To change one field, use
    ``dataclasses.replace(model, threshold=...)``.

    Parameters
    ----------
    capacity : float or array_like
        β > 0, the stock at time 0 and after each delivery (the order-up-to level S).
    threshold : float or array_like
        α, from 0 to β (the reorder point s). A visit refills the stock only if the stock is at
        or below α.
    demand_rate : float or array_like
        μ > 0, the rate at which the stock falls until it is empty.
    visit_rate : float or array_like
        λ > 0, the rate of the Poisson process of visits.

    Examples
    --------
    >>> model = Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
    >>> model.drain_time, model.mean_cycle
    (6.0, 8.0)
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
        require_size(self, *_SIZE_RANGE)

    @property
    def symbols(self) -> tuple[Numbers, Numbers, Numbers, Numbers]:
        """α, β, μ and λ, to unpack at the start of a formula."""
        return self.threshold, self.capacity, self.demand_rate, self.visit_rate

    @property
    def drain_time(self) -> Numbers:
        """Result 1A's d = (β − α)/μ, the time from a delivery until the stock falls to α."""
        α, β, μ, _ = self.symbols
        return (β - α) / μ

    @property
    def mean_cycle(self) -> Numbers:
        """Result 1A's d + 1/λ, the mean time from one delivery to the next."""
        d, λ = self.drain_time, self.visit_rate
        return d + 1 / λ

    def visits_during(self, amount: Numbers) -> Numbers:
        """Result 1B: λ·amount/μ, the mean number of visits while `amount` is used up.

        Parameters
        ----------
        amount : float or ndarray
            An amount of stock.

        Returns
        -------
        float or ndarray
            The mean number of visits.

        Examples
        --------
        >>> model = Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
        >>> model.visits_during(model.capacity)
        5.0
        """
        _, _, μ, λ = self.symbols
        return λ * (amount / μ)  # up to units, the model depends only on λα/μ and λβ/μ


@dataclass(frozen=True, kw_only=True, eq=False)
class Costs(FrozenFields):
    """The costs of running the inventory. Each field is at least 0, and may be an array.

    Parameters
    ----------
    empty : float or array_like
        C₁, the shortage cost per unit of time that the stock is empty.
    holding : float or array_like
        C₂, the holding cost per unit of stock per unit of time.
    delivery : float or array_like, optional
        C₃, the cost of each delivery. The default is 0, as in the paper.

    Examples
    --------
    >>> Costs(empty=20, holding=1)
    Costs(empty=20.0, holding=1.0, delivery=0.0)
    """

    empty: Numbers
    holding: Numbers
    delivery: Numbers = 0.0

    def __post_init__(self) -> None:
        self._freeze(**{name: non_negative(name, value) for name, value in vars(self).items()})

    @property
    def symbols(self) -> tuple[Numbers, Numbers, Numbers]:
        """C₁, C₂ and C₃, to unpack at the start of a formula."""
        return self.empty, self.holding, self.delivery


def cycle_outlasts(model: Model, t: Numbers) -> Numbers:
    """Result 1A: P(T* > t), the probability that a cycle lasts longer than t."""
    λ, d = model.visit_rate, model.drain_time
    return np.exp(-λ * np.maximum(t - d, 0))


@no_float_warnings
def require_size(model: Model, least: float, most: float, purpose: str = "") -> None:
    """Refuse a model whose λβ/μ lies outside the given range."""
    size = model.visits_during(model.capacity)
    name = "visit_rate * capacity / demand_rate"
    require(name, size, (least <= size) & (size <= most), f"from {least:g} to {most:g}{purpose}")


def require_timed_range(model: Model) -> None:
    """Refuse a model for which the results that depend on time would be inaccurate."""
    purpose = " for probabilities that depend on time"
    require_size(model, _MIN_SIZE_FOR_TIMES, MOST_VISITS_A_TANK, purpose)
