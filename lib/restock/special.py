"""The special function that a chapter types."""

import numpy as np
from scipy import special

from restock._checks import inputs


def lower_lambert_w(z: float) -> float:
    """W₋₁(z), from SciPy. A `z` so near 0 that it has lost digits is refused.

    >>> round(lower_lambert_w(-3 * np.exp(-3)), 9)
    -3.0
    """
    z = inputs.single("z", inputs.numbers("z", z))
    inputs.require("z", z, -1 / np.e < z < -1e-300, "between -1/e and -1e-300")
    return float(special.lambertw(z, k=-1).real)
