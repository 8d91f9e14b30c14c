"""Lambert's W function, for the closed form of the optimal threshold."""

import numpy as np
from scipy import special

from restock._checks import inputs


def lower_lambert_w(z: float) -> float:
    r"""W₋₁(z), the lower branch of Lambert's W function, computed by SciPy.

    .. math:: w e^w = z, \qquad w < -1

    Parameters
    ----------
    z : float
        A number between −1/e and −1e-300. Closer to 0, a float has too few correct digits.

    Returns
    -------
    float
        The solution w.

    Examples
    --------
    >>> round(lower_lambert_w(-3 * np.exp(-3)), 9)
    -3.0
    """
    z = inputs.single("z", inputs.numbers("z", z))
    inputs.require("z", z, -1 / np.e < z < -1e-300, "between -1/e and -1e-300")
    return float(special.lambertw(z, k=-1).real)
