"""The law that each cohort of assets is forecast with."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from railmath import Law
from railmath.arrays import BoolArray, FloatArray
from railmath.forecasting.seasons import FLAT, Seasons
from railmath.laws.stacks import Stack, stack_families
from schemas.frames.laws import COHORT_LAWS
from schemas.table import Table

N_DRAWS = 200


@dataclass(frozen=True)
class CohortLaw:
    """The law of one unit of a cohort, over equivalent usage, and its row of `COHORT_LAWS`.

    Attributes:
        law: With scalar parameters. None when nothing supports a law.
        draws: Its uncertainty: the same family, with parameters shaped (N_DRAWS,).
        is_repaired: A failure leaves the age as it was, so the law's cumulative hazard is the mean
            count of failures, and a life by it is only that to the first.
        steady_from: The age from which forecasts hold a repaired unit's hazard steady.
    """

    law: Law | None
    draws: Law | None
    evidence: str
    n_failures: int
    basis: str
    oldest_usage: float
    is_repaired: bool = False
    after_failure_basis: str = ""
    steady_from: float = np.inf


@dataclass(frozen=True)
class CohortLaws:
    """Indexed by cohort_no.

    The methods take one cohort_no for each item on the first axis of their other argument, and
    give NaN where a cohort has no law.

    Attributes:
        hazard_ratio: By asset_no: its hazard over its cohort's, before its record is looked at.
        risk_ratio: The product of its rate ratios, against the average of its cohort.
        seasons: By asset type.
    """

    cohorts: tuple[CohortLaw, ...]
    hazard_ratio: FloatArray | float = 1.0
    risk_ratio: FloatArray | float = 1.0
    seasons: dict[str, Seasons] = field(default_factory=dict)

    def __getitem__(self, cohort_no: int) -> CohortLaw:
        return self.cohorts[cohort_no]

    def __iter__(self) -> Iterator[CohortLaw]:
        return iter(self.cohorts)

    def seasons_of(self, asset_type: str) -> Seasons:
        return self.seasons.get(asset_type, FLAT)

    def frames(self) -> list[tuple[Table, pl.DataFrame]]:
        columns = {name: [getattr(law, name) for law in self] for name in COHORT_LAWS.names}
        return [(COHORT_LAWS, pl.DataFrame(columns, strict=False))]

    def cumulative_hazard(self, cohort_no: ArrayLike, age: ArrayLike) -> FloatArray:
        return self._evaluate("cumulative_hazard", cohort_no, age)

    def hazard(self, cohort_no: ArrayLike, age: ArrayLike) -> FloatArray:
        return self._evaluate("hazard", cohort_no, age)

    def inverse_cumulative_hazard(self, cohort_no: ArrayLike, h: ArrayLike) -> FloatArray:
        return self._evaluate("inverse_cumulative_hazard", cohort_no, h)

    @cached_property
    def has_law(self) -> BoolArray:
        return np.array([cohort.law is not None for cohort in self], dtype=np.bool_)

    @cached_property
    def is_repaired(self) -> BoolArray:
        return np.array([cohort.is_repaired for cohort in self], dtype=np.bool_)

    @cached_property
    def stacks(self) -> list[Stack]:
        return stack_families([cohort.law for cohort in self], [cohort.draws for cohort in self])

    def _evaluate(self, method: str, cohort_no: ArrayLike, values: ArrayLike) -> FloatArray:
        codes, values = np.asarray(cohort_no, dtype=np.int64), np.asarray(values, dtype=np.float64)
        codes = codes.reshape(codes.shape + (1,) * (values.ndim - codes.ndim))
        codes, values = np.broadcast_arrays(codes, values)
        result = np.full(values.shape, np.nan)
        for stack in self.stacks:
            places = stack.place[codes]
            rows = places >= 0
            with np.errstate(over="ignore"):
                result[rows] = getattr(stack.laws[places[rows]], method)(values[rows])
        return result
