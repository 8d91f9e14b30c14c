"""Tolerances for floating-point arithmetic."""

import numpy as np

ROUNDING = 8 * np.finfo(float).eps  # a few rounding errors
TINY = 1e-300  # effectively 0, but safe in a logarithm or a division
CANCELLATION_RATIO = 0.02  # a difference below this fraction of its terms has lost two digits
