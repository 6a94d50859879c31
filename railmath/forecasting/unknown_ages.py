"""What its dated peers and its own record say of an asset whose age is not known."""

from typing import NamedTuple

import numpy as np

from railmath.arrays import FloatArray
from railmath.forecasting.variation import TYPICAL

N_AGES = 8
_OF_A_PLACE = TYPICAL.asset + TYPICAL.group + TYPICAL.station


class InferredAge(NamedTuple):
    """One item for each asset.

    Attributes:
        age: The one at which its failures grow as they do over all of its possible ages.
        variance: Of its hazard over those ages, relative to the square of their mean.
    """

    age: FloatArray
    variance: FloatArray


def possible_ages(peer_age: FloatArray, peer_pace: FloatArray, pace: FloatArray) -> FloatArray:
    """Equally likely ages, shaped (N_AGES, assets), for assets that are used at `pace`.

    Track laid by the calendar is older in tonnes where traffic is heavier, and track relaid by
    tonnage is not. The peers' slope of ln age on ln pace says which holds.
    """
    least = 1e-3 * peer_pace.mean() + 1e-300
    x, y = np.log(np.maximum(peer_pace, least)), np.log(peer_age + 1e-3 * peer_age.mean() + 1e-300)
    centred = x - x.mean()
    slope = np.clip(np.sum(centred * y) / (np.sum(np.square(centred)) + 0.1), 0.0, 1.0)
    ordered = np.sort(np.exp(y - slope * centred))
    shares = np.array_split(np.repeat(ordered, N_AGES if len(ordered) < 100 else 1), N_AGES)
    typical = np.array([share.mean() for share in shares])
    return typical[:, None] * np.exp(slope * (np.log(np.maximum(pace, least)) - x.mean()))


def infer_age(
    ages: FloatArray, hazard: FloatArray, expected: FloatArray, failures: FloatArray
) -> InferredAge:
    """`ages`, the `hazard` at each and the failures `expected` so far are (N_AGES, assets).

    An age's likelihood is negative binomial, since a bad place explains failures as age does.
    """
    a, hazard = 1 / _OF_A_PLACE, np.maximum(hazard, 1e-100)
    log_weight = failures * np.log(np.maximum(expected, 1e-100))
    log_weight += np.log(hazard) - (a + failures + 1) * np.log(a + expected)
    weight = np.exp(log_weight - log_weight.max(axis=0))
    # Failures grow by a share that falls as 1 / age, hence the harmonic mean.
    age = weight.sum(axis=0) / np.sum(weight / np.maximum(ages, 1e-100), axis=0)
    return InferredAge(age, np.var(hazard / hazard.mean(axis=0), axis=0))
