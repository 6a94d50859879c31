"""How far beyond its data a law may be quoted."""

import numpy as np

from railmath.arrays import FloatArray

# Times the greatest usage observed. Assumed.
MOST_REACH = 3.0


def within_reach(
    value: FloatArray, low: FloatArray, high: FloatArray, oldest: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """A life and its bounds. Beyond reach only "at least" can be said, and the rest is NaN."""
    limit = MOST_REACH * oldest
    is_beyond = value > limit
    blank = np.where(is_beyond, np.nan, 1.0)
    return blank * value, np.where(is_beyond, np.minimum(low, limit), low), blank * high
