"""How alike in family two defects are when they share a day, a section or a station."""

from dataclasses import dataclass

import numpy as np

from railmath.arrays import FloatArray, IntArray
from railmath.forecasting.pooling import sum_by

# The correlation of two defects of one place, where the log cannot tell. Assumed.
ASSUMED_LIKENESS = 0.1
# That assumption weighs as much as this many defects, and so do all families in one of them.
_WEIGHT = 5.0
_LIMITS = (0.003, 0.9)


@dataclass(frozen=True)
class Likeness:
    """By family. `bunching` defects that were found together tell as much as one on its own.

    `section` is the correlation of two defects of one section, about their station's mix, and
    `station` that of two sections of one station, about the usual mix.
    """

    bunching: FloatArray
    section: FloatArray
    station: FloatArray


def damping(n_defects: FloatArray) -> FloatArray:
    """The weight of each of a place's defects, so that one busy place does not speak for all."""
    return 1 / (1 + ASSUMED_LIKENESS * np.maximum(n_defects - 1, 0))


def estimate_likeness(
    found: FloatArray, usual: FloatArray, section: IntArray, station: IntArray
) -> Likeness:
    """By the method of moments, from the products of residuals over all pairs of defects.

    `found` and the `usual` shares are shaped (families, finds), where a find is all that one day
    brought on one `section`. `station` is each section's.
    """
    count = found.sum(axis=0)
    in_section = sum_by(section, count, len(station))
    weight = damping(in_section)
    in_station = sum_by(station, weight * in_section)

    def pairs(values: FloatArray) -> list[float]:
        """Of different finds in one section, and of different sections in one station."""
        of_section = sum_by(section, values, len(station))
        within = of_section**2 - sum_by(section, values**2, len(station))
        damped = weight * of_section
        across = sum_by(station, damped) ** 2 - sum_by(station, damped**2)
        return [
            (within / np.maximum(in_section, 1)).sum(),
            (across / np.maximum(in_station, 1)).sum(),
        ]

    seen, most = np.empty((2, 2, len(found)))
    bunching = np.empty(len(found))
    for family, (n, share) in enumerate(zip(found, usual, strict=True)):
        residual = n - count * share
        seen[:, family] = pairs(residual)
        most[:, family] = pairs(count * np.sqrt(share * (1 - share)))
        one_by_one = n * (1 - share) ** 2 + (count - n) * share**2
        bunching[family] = (np.square(residual).sum() + 1) / (one_by_one.sum() + 1)

    assumed = np.array([2.0, 1.0]) * ASSUMED_LIKENESS
    of_all = (seen.sum(axis=1) + _WEIGHT * assumed) / (most.sum(axis=1) + _WEIGHT)
    overall, of_station = np.clip((seen + _WEIGHT * of_all[:, None]) / (most + _WEIGHT), *_LIMITS)
    # Where no station has two sections, the assumption must not overrule what the sections show.
    of_station = np.minimum(of_station, overall)
    of_section = np.clip((overall - of_station) / (1 - of_station), *_LIMITS)
    return Likeness(np.maximum(bunching, 1), of_section, of_station)
