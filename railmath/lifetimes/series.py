"""A machine that works only while all of its parts do."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from railmath.arrays import FloatArray
from railmath.laws import Law


def series_reliability(
    parts: Iterable[Law], usage: ArrayLike, ages: Iterable[ArrayLike] | None = None
) -> FloatArray:
    """R = Π Rᵢ(ageᵢ + usage)/Rᵢ(ageᵢ): the chance that no part fails in the next `usage`.

    Without `ages` every part is new. Constant rates simply add: λ = Σλᵢ.
    """
    laws, hazard = list(parts), np.zeros(np.shape(usage))
    for law, age in zip(laws, [0.0] * len(laws) if ages is None else ages, strict=True):
        hazard = hazard + law.cumulative_hazard(np.add(age, usage)) - law.cumulative_hazard(age)
    return np.exp(-hazard)
