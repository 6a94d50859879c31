"""Each section's mix of defect families, pooled over its station and the network."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from railmath.arrays import FloatArray, IntArray
from railmath.defects.likeness import damping, estimate_likeness
from railmath.defects.usual_mix import ASSUMED_WEIGHT, usual_mix
from railmath.forecasting.pooling import pool, sum_by
from railmath.forecasting.quantiles import gamma_bounds

# A defect's weight after a year, since maintenance and ways of coding change. Assumed.
_MEMORY = 0.85


@dataclass(frozen=True)
class Mix:
    """The share of each family in each section's coming defects, shaped (sections, families).

    A share's error has two parts: one of the section's own, of `own_variance`, and one that it
    has in common with its station's other sections, of `shared_variance`.
    """

    share: FloatArray
    own_variance: FloatArray
    shared_variance: FloatArray

    @property
    def variance(self) -> FloatArray:
        return self.own_variance + self.shared_variance

    @property
    def spread(self) -> FloatArray:
        """A mean c̄ = Σ share · c over the families has the variance Σ spread · (c − c̄)²."""
        return self.variance / np.maximum(1 - self.share, 1e-12)

    def __getitem__(self, sections: IntArray) -> "Mix":
        return Mix(*(values[sections] for values in vars(self).values()))

    def bounds(self, confidence: float = 0.9) -> tuple[FloatArray, FloatArray]:
        """Equal-tailed, from a gamma law on the lesser of a share and the rest."""
        is_lesser = self.share <= 0.5
        lesser = np.maximum(np.minimum(self.share, 1 - self.share), 1e-300)
        low, high = gamma_bounds(lesser, self.variance, confidence)
        low, high = np.where(is_lesser, low, 1 - high), np.where(is_lesser, high, 1 - low)
        return np.clip(low, 0, self.share), np.clip(high, self.share, 1)

    def within(self, groups: "Mix", column: int) -> "Mix":
        """These families' shares of all defects, when together they are one column of `groups`."""
        share, own, shared = (values[:, [column]] for values in vars(groups).values())
        return Mix(
            share * self.share,
            share**2 * self.own_variance + own * self.share**2 + (own + shared) * self.variance,
            share**2 * self.shared_variance + shared * self.share**2,
        )

    def of_stations(self, station: IntArray, weight: FloatArray) -> "Mix":
        """The mean over each station's sections, weighted by the defects expected of each."""
        weight = weight / np.maximum(sum_by(station, weight), 1e-300)[station]

        def total(values: FloatArray, power: int = 1) -> FloatArray:
            return np.column_stack([sum_by(station, weight**power * row) for row in values.T])

        shared = total(np.sqrt(self.shared_variance)) ** 2
        return Mix(total(self.share), total(self.own_variance, 2), shared)


def pooled_mix(
    family: ArrayLike,
    section: ArrayLike,
    station: ArrayLike,
    assumed: ArrayLike,
    *,
    days_ago: ArrayLike | None = None,
    age: ArrayLike = np.nan,
    cohort: ArrayLike = 0,
    coming_age: ArrayLike = np.nan,
) -> Mix:
    """The mix of each section. Families, sections, stations and cohorts are numbered from 0.

    With n of a place's N defects in a family whose share one level up is p, its own share is
    (κp + n) / (κ + N). Each family has a κ for sections and one for stations, from how often two
    defects of one place are alike.

    Args:
        family: Of each logged defect.
        section: Of each logged defect.
        station: Of each section.
        assumed: Each family's weight, for where the log cannot tell.
        days_ago: Of each defect. Old ones then weigh less, and so do many finds on one day.
        age: Of each defect's section when it was found, or NaN.
        cohort: Of each section.
        coming_age: Of each section, at which its mix is wanted, or NaN.
    """
    family, section, station = (np.asarray(a, np.int64) for a in (family, section, station))
    assumed = np.asarray(assumed, np.float64)
    if not (assumed > 0).all() or not ((family >= 0) & (family < len(assumed))).all():
        raise ValueError("assumed needs a weight above 0 for each family, numbered from 0.")
    if len(family) != len(section) or not ((section >= 0) & (section < len(station))).all():
        raise ValueError("section needs, for each defect, the number of an item of station.")
    if len(assumed) == 1 or not len(station):
        return Mix(
            np.ones((len(station), len(assumed))), *np.zeros((2, len(station), len(assumed)))
        )
    cohort = np.broadcast_to(np.asarray(cohort, np.int64), station.shape)
    is_dated = days_ago is not None
    days = np.asarray(days_ago, np.int64) if is_dated else np.arange(len(family))
    days = days - days.min(initial=np.iinfo(np.int64).max)
    # A find is all that one day brought on one section.
    _, first, find = np.unique(section * (days.max(initial=0) + 1) + days, True, True)
    found = sum_by(family * len(first) + find, np.ones(len(find)), len(assumed) * len(first))
    found, section = found.reshape(len(assumed), -1), section[first]
    age = np.broadcast_to(np.asarray(age, np.float64), family.shape)[first]
    count = found.sum(axis=0)
    fading = _MEMORY ** (is_dated * days[first] / 365.25)
    # Scaled so that the weights add up to the number of defects that they are worth.
    fading *= (fading * count).sum() / max((fading**2 * count).sum(), 1e-300)

    weight = fading * damping(sum_by(section, count, len(station)))[section]
    usual = usual_mix(found * weight, cohort[section], age, assumed, cohort.max() + 1)
    past = usual.shares(cohort[section], age)
    coming = usual.shares(cohort, np.broadcast_to(np.asarray(coming_age, np.float64), cohort.shape))
    likeness = estimate_likeness(found, past, section, station)
    logged = (found * weight).sum(axis=1) + ASSUMED_WEIGHT * assumed / assumed.sum()

    rate, own, shared = np.empty((3, *coming.shape))
    for f, typical in enumerate(logged / logged.sum()):
        worth = fading / likeness.bunching[f]
        record = (sum_by(section, worth * n, len(station)) for n in (found[f], count * past[f]))
        variances = [r[f] / (1 - r[f]) / typical for r in (likeness.section, likeness.station)]
        sections, stations = pool(next(record), next(record), [station], variances)
        inherited = stations.variance + stations.reliance**2 * likeness.bunching[f] / logged[f]
        rate[f], own[f] = coming[f] * sections.mean, coming[f] ** 2 * sections.variance
        shared[f] = (coming[f] * sections.reliance) ** 2 * inherited[station]
    return _as_shares(rate, own, shared)


def _as_shares(rate: FloatArray, *variances: FloatArray) -> Mix:
    """From independent rates, shaped (families, sections), by the delta method."""
    total = rate.sum(axis=0)
    share = rate / total
    own, shared = (
        ((1 - share) ** 2 * v + share**2 * np.maximum(v.sum(axis=0) - v, 0)) / total**2
        for v in variances
    )
    return Mix(share.T, own.T, shared.T)
