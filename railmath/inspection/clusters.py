"""How improbable a cluster of failures is."""

import numpy as np
from scipy.special import betainc

from railmath.arrays import FloatArray, IntArray

# The true rate is gamma about the expected one, to within a half: seasons and errors. Assumed.
_SHAPE = 4.0


def cluster_chance(failures: IntArray, expected: FloatArray) -> FloatArray:
    """P(N ≥ failures), for a negative binomial N with that mean."""
    return np.asarray(betainc(failures, _SHAPE, expected / (expected + _SHAPE)))
