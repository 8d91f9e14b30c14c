"""A pattern of visits: reading it, its partial means, its renewal measure, drawing from it."""

import sys

from restock._gaps import stored, visits

# Where the `Paths` that version 0.1 pickled look for their `Gaps` and `Visits`.
sys.modules["restock._gaps.law"] = sys.modules["restock._numerics.gaps"] = stored
sys.modules["restock._numerics.visits"] = visits
