"""Counts of failures that share causes, and so do not vary independently."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from railmath.arrays import FloatArray
from railmath.forecasting.quantiles import count_bounds


@dataclass(frozen=True)
class Counts:
    """count = centre + own noise + loadings @ factors, with independent factors of variance 1.

    Attributes:
        mean: Expected under the fitted law.
        centre: Expected over the law's uncertainty too. The bounds lie about this.
        own_variance: Of what no other count shares.
        loadings: (counts, factors).
    """

    mean: FloatArray
    centre: FloatArray
    own_variance: FloatArray
    loadings: sparse.csr_array

    def total(self, members: sparse.csr_array) -> "Counts":
        """The sums that the rows of `members` pick out."""
        parts = (self.mean, self.centre, self.own_variance, self.loadings)
        return Counts(*(members @ part for part in parts))

    @property
    def variance(self) -> FloatArray:
        shared = self.loadings
        squares = sparse.csr_array((shared.data**2, shared.indices, shared.indptr), shared.shape)
        return self.own_variance + squares @ np.ones(shared.shape[1])

    def bounds(self, confidence: float) -> tuple[FloatArray, FloatArray]:
        """Whole numbers, widened where need be to take in the mean."""
        low, high = count_bounds(self.centre, self.variance, confidence)
        return np.minimum(low, np.floor(self.mean)), np.maximum(high, np.ceil(self.mean))
