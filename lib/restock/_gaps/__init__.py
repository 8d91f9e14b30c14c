"""The gaps between visits: their input forms, partial means, renewal measure and sampling."""

import sys

from restock._gaps import stored, visits

# A `Paths` that was pickled by version 0.1 imports `Gaps` and `Visits` from these modules.
sys.modules["restock._gaps.law"] = sys.modules["restock._numerics.gaps"] = stored
sys.modules["restock._numerics.visits"] = visits
