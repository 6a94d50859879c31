"""Learns from the record how each asset's hazard differs from its cohort's."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from railmath.arrays import FloatArray, IntArray
from railmath.forecasting.level import NetworkLevel, network_level
from railmath.forecasting.pooling import Level, pool
from railmath.forecasting.variation import TYPICAL, Variation, estimate_variation

# A few variances need no more assets than this, however large the network.
_SAMPLE = 6000
_SAMPLE_OF_A_TYPE = 2000
_LEAST_OF_A_STATION = 100
# With fewer failures a type keeps the variation of all types together.
_FAILURES_TO_DIFFER = 100
_OF_A_TYPE = ("asset", "asset_shock", "clustering", "drift")


class Nesting(Protocol):
    """Each asset's type; and as `parents`, each asset's group and each group's station."""

    @property
    def type_no(self) -> IntArray: ...
    @property
    def parents(self) -> tuple[IntArray, IntArray]: ...


@dataclass(frozen=True)
class Multipliers:
    """`failures` and `expected` are each asset's record, discounted for the coming year."""

    network: Nesting
    level: NetworkLevel
    by_type: list[Variation]
    failures: FloatArray
    expected: FloatArray
    n_years: int

    def of_assets(self, name: str) -> FloatArray:
        """A field of each asset's Variation."""
        return np.array([getattr(own, name) for own in self.by_type])[self.network.type_no]

    def pooled(self, years: int) -> list[Level]:
        """For the coming `years`, over which the record goes on fading."""
        fading = np.mean(_memory(self.by_type)[:, None] ** np.arange(years), axis=1)
        weight = fading[self.network.type_no] / (1 + self.of_assets("clustering"))
        shared = self.by_type[0]
        variances = (self.of_assets("asset"), shared.group, shared.station)
        return pool(weight * self.failures, weight * self.expected, self.network.parents, variances)

    def shock_share(self, years: int) -> FloatArray:
        """How much of a year's shock variance is left in the mean of the coming `years`.

        The variance is learnt from forecast errors, so it holds the past shocks in the record too.
        That part, Σw² / (Σw)² for weights w on the years, does not average out.
        """
        weights = _memory(self.by_type)[:, None] ** np.arange(self.n_years)
        past = np.square(weights).sum(axis=1) / np.square(weights.sum(axis=1))
        return ((1 / years + past) / (1 + past))[self.network.type_no]


def learn(
    network: Nesting, failures: FloatArray, expected: FloatArray, years_since: float
) -> Multipliers:
    """The arrays are (years back, assets), and end `years_since` before the forecast begins.

    The good and bad years of a whole type are taken out first, so that no asset gets the blame.
    That changes `expected` in place.
    """
    type_no = network.type_no
    totals = [[np.bincount(type_no, year) for year in rows] for rows in (failures, expected)]
    level = network_level(np.array(totals[0]), np.array(totals[1]), years_since)
    for year, past in zip(expected, level.past, strict=True):
        year *= past[type_no]
    by_type = _variation_by_type(network, failures, expected)
    memory, silence = _memory(by_type)[type_no], (_memory(by_type) ** years_since)[type_no]
    known = [_faded(rows, memory) * silence for rows in (failures, expected)]
    return Multipliers(network, level, by_type, known[0], known[1], len(failures))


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
    network: Nesting, failures: FloatArray, expected: FloatArray
) -> list[Variation]:
    group_no, station_of_group = network.parents
    station_no = station_of_group[group_no]

    def estimate(rows: IntArray, prior: Variation, free: tuple[str, ...]) -> Variation:
        groups, group = np.unique(group_no[rows], return_inverse=True)
        parents = (group, np.unique(station_of_group[groups], return_inverse=True)[1])
        return estimate_variation(failures[:, rows], expected[:, rows], parents, prior, free)

    exposed = np.flatnonzero(expected.any(axis=0))
    logged = np.bincount(network.type_no, failures.sum(axis=0))
    if not logged.any():
        return [TYPICAL] * len(logged)
    shared = estimate(_sample(exposed, station_no, _SAMPLE), TYPICAL, Variation._fields)
    by_type = [shared] * len(logged)
    for type_no in np.flatnonzero((logged >= _FAILURES_TO_DIFFER) & (logged < logged.sum())):
        rows = _sample(exposed[network.type_no[exposed] == type_no], station_no, _SAMPLE_OF_A_TYPE)
        by_type[type_no] = estimate(rows, shared, _OF_A_TYPE)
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
