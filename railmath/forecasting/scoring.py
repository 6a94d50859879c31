"""How well forecasts of counts met the counts that came."""

import numpy as np

from railmath.arrays import FloatArray
from railmath.lifetimes.constant_rate import tail_probability


def score(observed: FloatArray, figures: FloatArray, confidence: float) -> dict[str, float]:
    """The interval score is the width, plus 2/α times the distance to a count outside."""
    mean, low, high = figures
    missed_by = np.maximum(low - observed, 0) + np.maximum(observed - high, 0)
    return {
        "entities": len(observed),
        "observed_failures": int(observed.sum()),
        "rmse": float(np.sqrt(np.mean(np.square(mean - observed)))),
        "bias": float(np.mean(mean - observed)),
        "coverage": float(np.mean(missed_by == 0)),
        "interval_score": float(np.mean(high - low + missed_by / tail_probability(confidence))),
    }
