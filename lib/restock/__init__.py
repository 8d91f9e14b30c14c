"""Lee and Park's (1991) inventory model: a stock that is refilled at random visits."""

from restock.advice import Advice, Forecast, advise
from restock.cost import average_cost, cost_slope, cycle_cost, slope_terms
from restock.dates import read_dates
from restock.equilibrium import availability, delivery_rate, stationary
from restock.errors import Refusal
from restock.interval import stays_above
from restock.law import Law
from restock.model import Costs, Model
from restock.passage import delivery_amount, delivery_count, first_passage, stockout_tail
from restock.patterns import waiting_cost
from restock.policy import optimal_case, optimal_policy, optimal_threshold
from restock.simulation import Paths, replay, simulate
from restock.tail import with_tail
from restock.transient import level, renewal_density, waiting_probability

__version__ = "0.3.0"

__all__ = [
    "Advice",
    "Costs",
    "Forecast",
    "Law",
    "Model",
    "Paths",
    "Refusal",
    "advise",
    "availability",
    "average_cost",
    "cost_slope",
    "cycle_cost",
    "delivery_amount",
    "delivery_count",
    "delivery_rate",
    "first_passage",
    "level",
    "optimal_case",
    "optimal_policy",
    "optimal_threshold",
    "read_dates",
    "renewal_density",
    "replay",
    "simulate",
    "slope_terms",
    "stationary",
    "stays_above",
    "stockout_tail",
    "waiting_cost",
    "waiting_probability",
    "with_tail",
]
