"""Learns from the record how each asset's hazard differs from its cohort's."""

from dataclasses import dataclass, field

import numpy as np

from railmath.arrays import BoolArray, FloatArray, IntArray
from railmath.forecasting.bursts import weighed
from railmath.forecasting.level import NetworkLevel, network_level
from railmath.forecasting.pooling import Level, pool, sum_by, total_variances
from railmath.forecasting.variation import TYPICAL, Variation, estimate_variation

# A few variances need no more assets than this, however large the network.
_SAMPLE = 6000
_SAMPLE_OF_A_TYPE = 2000
_LEAST_OF_A_STATION = 100
# With fewer failures a type keeps the variation of all types together.
_FAILURES_TO_DIFFER = 100
_OF_A_TYPE = ("asset", "asset_shock", "clustering", "drift", "burst")
_FAILURES_A_DAY_TO_MATTER = 1.02


@dataclass(frozen=True)
class Record:
    """What happened at each asset. The first three are shaped (years back, assets).

    Attributes:
        days: Those with a failure.
        years_since: From its end to the start of the forecast.
        variance: What an unknown age or usage adds to that of the asset's multiplier.
        is_shared: Its record may move other assets' multipliers.
        private: Further failures and expected ones, which move its own alone.
    """

    failures: FloatArray
    days: FloatArray
    expected: FloatArray
    years_since: float
    variance: FloatArray
    is_shared: BoolArray
    private: FloatArray


@dataclass(frozen=True)
class Multipliers:
    """`parents` has each asset's group and each group's station.

    `shared` and `private` hold failures and expected ones, weighted for the coming year.
    """

    type_no: IntArray
    parents: tuple[IntArray, IntArray]
    level: NetworkLevel
    by_type: list[Variation]
    shared: FloatArray
    private: FloatArray
    variance: FloatArray
    n_years: int
    _pooled: dict[int, list[Level]] = field(default_factory=dict)

    def of_assets(self, name: str) -> FloatArray:
        """A field of each asset's Variation."""
        return np.array([getattr(own, name) for own in self.by_type])[self.type_no]

    def pooled(self, years: int) -> list[Level]:
        """For the coming `years`, over which the record goes on fading."""
        if years not in self._pooled:
            fading = np.mean(_memory(self.by_type)[:, None] ** np.arange(years), axis=1)
            weight, own, first = fading[self.type_no], self.of_assets("asset"), self.by_type[0]
            variances = (own + (1 + own) * self.variance, first.group, first.station)
            failures, expected = weight * self.shared
            private = weight * self.private
            self._pooled[years] = pool(failures, expected, self.parents, variances, private)
        return self._pooled[years]

    def mean(self, years: int) -> FloatArray:
        """Each asset's, with the present level of its type."""
        return self.pooled(years)[0].mean * self.level.level[self.type_no]

    def relative_variance(self, years: int) -> FloatArray:
        """The variance of `mean` over its square. Yearly shocks are left out."""
        levels = self.pooled(years)
        own = total_variances(levels, self.parents)[0] / np.square(levels[0].mean)
        shared = self.level.lasting_variance(years)[self.type_no]
        return own + shared + own * shared

    def shock_share(self, years: int) -> FloatArray:
        """How much of a year's shock variance is left in the mean of the coming `years`.

        The variance is learnt from forecast errors, so it holds the past shocks in the record too.
        That part, Σw² / (Σw)² for weights w on the years, does not average out.
        """
        weights = _memory(self.by_type)[:, None] ** np.arange(self.n_years)
        past = np.square(weights).sum(axis=1) / np.square(weights.sum(axis=1))
        return ((1 / years + past) / (1 + past))[self.type_no]


def learn(record: Record, type_no: IntArray, parents: tuple[IntArray, IntArray]) -> Multipliers:
    """The good and bad years of a whole type are taken out first, so that no asset gets the blame.

    That changes `record.expected` in place.
    """
    # So that the level does not seem to fall when bad places are relaid, and their share with them.
    totals = (rows.sum(axis=0) * record.is_shared for rows in (record.failures, record.expected))
    lasting = pool(next(totals), next(totals), parents, TYPICAL[:3])[0].mean
    shared_type = np.where(record.is_shared, type_no, n_types := type_no.max() + 1)
    failures, days, expected = (
        np.array([sum_by(shared_type, year, n_types + 1)[:-1] for year in rows])
        for rows in (record.failures, record.days, (lasting * year for year in record.expected))
    )
    level = network_level(failures, expected, record.years_since)
    for year, past in zip(record.expected, level.past, strict=True):
        year *= past[type_no]
    per_day = np.maximum(failures.sum(axis=0), 1) / np.maximum(days.sum(axis=0), 1)
    by_type = _variation_by_type(record, type_no, parents, failures.sum(axis=0), per_day[type_no])

    memory = _memory(by_type)[type_no]
    faded = [_faded(rows, memory) for rows in (record.failures, record.days, record.expected)]
    clustering, burst = (
        np.array([getattr(own, name) for own in by_type])[type_no]
        for name in ("clustering", "burst")
    )
    known = weighed(faded, per_day[type_no], clustering, burst) * memory**record.years_since
    shared = known * record.is_shared
    private = known - shared + record.private / (1 + clustering)
    return Multipliers(
        type_no, parents, level, by_type, shared, private, record.variance, len(failures)
    )


def _faded(yearly: FloatArray, memory: FloatArray) -> FloatArray:
    """Σ memoryᵏ⁺¹ yearly[k]."""
    known = np.zeros(len(memory))
    for year in yearly[::-1]:
        known += year
        known *= memory
    return known


def _memory(by_type: list[Variation]) -> FloatArray:
    return np.array([variation.memory for variation in by_type])


def _variation_by_type(
    record: Record,
    type_no: IntArray,
    parents: tuple[IntArray, IntArray],
    logged: FloatArray,
    per_day: FloatArray,
) -> list[Variation]:
    group_no, station_of_group = parents
    station_no = station_of_group[group_no]

    def estimate(rows: IntArray, prior: Variation, free: tuple[str, ...]) -> Variation:
        groups, group = np.unique(group_no[rows], return_inverse=True)
        tree = (group, np.unique(station_of_group[groups], return_inverse=True)[1])
        failures, days = record.failures[:, rows], record.days[:, rows]
        if (per_day[rows] < _FAILURES_A_DAY_TO_MATTER).all():
            free = tuple(name for name in free if name != "burst")
        return estimate_variation(
            *(failures, record.expected[:, rows], tree, prior, free),
            bursts=(days, per_day[rows]),
            more_variance=record.variance[rows],
        )

    exposed = np.flatnonzero(record.expected.any(axis=0) & record.is_shared)
    if not logged.any():
        return [TYPICAL] * len(logged)
    shared = estimate(_sample(exposed, station_no, _SAMPLE), TYPICAL, Variation._fields)
    by_type = [shared] * len(logged)
    for number in np.flatnonzero((logged >= _FAILURES_TO_DIFFER) & (logged < logged.sum())):
        rows = _sample(exposed[type_no[exposed] == number], station_no, _SAMPLE_OF_A_TYPE)
        by_type[number] = estimate(rows, shared, _OF_A_TYPE)
    return by_type


def _sample(rows: IntArray, station_no: IntArray, most: int) -> IntArray:
    """At most so many assets, from seeded random stations: whole ones, unless they are huge."""
    if len(rows) <= most:
        return rows
    random = np.random.default_rng(0)
    sizes = np.bincount(station_no[rows])
    each = max(most // int(np.count_nonzero(sizes)), _LEAST_OF_A_STATION)
    rows = rows[random.random(len(rows)) * sizes[station_no[rows]] < each]
    turn = random.permutation(len(sizes))
    taken = np.cumsum(np.minimum(sizes, each)[turn]) <= most
    return rows[np.isin(station_no[rows], turn[taken])]
