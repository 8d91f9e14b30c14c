"""A pattern of visits: reading it, its partial means, its renewal measure, drawing from it."""

import sys

from restock._gaps import law, visits

# A `Paths` that version 0.1.0 pickled looks for its `Gaps` and `Visits` under these names.
sys.modules["restock._numerics.gaps"] = law
sys.modules["restock._numerics.visits"] = visits
