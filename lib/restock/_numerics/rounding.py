"""The limits of floating-point arithmetic, as the other methods allow for them."""

import numpy as np

ROUNDING = 8 * np.finfo(float).eps  # a few rounding errors
TINY = 1e-300  # as good as 0, yet safe in a logarithm or a division
CANCELS_BELOW = 0.02  # a difference this small, as a share of its terms, has lost two digits
