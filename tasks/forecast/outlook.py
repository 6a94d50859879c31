"""What the forecast tells the steps that give advice."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from railmath.arrays import FloatArray


@dataclass(frozen=True)
class Outlook:
    """Each array is indexed by asset_no.

    Attributes:
        multiplier: The factor on the cohort's hazard after pooling. Always finite and positive.
        multiplier_lo, multiplier_hi: Its bounds, which leave out the uncertainty of the law.
        annual_failures: Expected in the next 365 days, without those of the asset's parts.
            NaN with no law, and for a removed asset.
        annual_failures_hi: An upper bound on that expectation, not on the count. It includes the
            uncertainty of both the multiplier and the law.
        evidence: What the cohort's law rests on; "assumed" with no law.
    """

    multiplier: FloatArray
    multiplier_lo: FloatArray
    multiplier_hi: FloatArray
    annual_failures: FloatArray
    annual_failures_hi: FloatArray
    evidence: NDArray[np.str_]
