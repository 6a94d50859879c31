"""Calibrates how likely and how soon defects break, from the share that were found in service."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
import polars as pl

from railmath.arrays import BoolArray, FloatArray, IntArray
from railmath.inspection.calibration import PLAUSIBLE_MEANS, FoundDefects
from railmath.inspection.delay import DelayTime
from schemas.asset_types import RAIL
from schemas.results.plans import ALL_FAMILIES
from schemas.settings.decisions import InspectionSettings
from schemas.settings.states import OTHER
from tasks.by_asset import numbers
from tasks.defect_mix import NO_CODE, DefectMix
from tasks.history import DAYS_PER_YEAR, History
from tasks.recommend.inspections import Inspections

# The latest so many of a family pin its breaks down to a few percent.
_ENOUGH = 10_000
# A log in which inspections found no more than this share cannot hold all that they find. Assumed.
_LEAST_FOUND = 0.1


class Basis(Enum):
    ASSUMED = auto()
    BREAKS_ONLY = auto()
    THIN_LOG = auto()
    FULL_LOG = auto()


@dataclass(frozen=True)
class Calibration:
    """Of one asset type. The arrays are by family.

    Attributes:
        unlogged: The defects behind each logged one: above 1 only in a log of breaks alone.
    """

    asset_type: str
    basis: Basis
    families: tuple[str, ...]
    can_break: BoolArray
    in_service: IntArray
    by_inspection: IntArray
    chance: FloatArray
    mean_mt: FloatArray
    common_mean_mt: float
    unlogged: float

    @property
    def is_calibrated(self) -> bool:
        return self.basis in (Basis.THIN_LOG, Basis.FULL_LOG)


def calibrate(
    assets: pl.DataFrame,
    history: History,
    mix: DefectMix,
    inspections: Inspections,
    delay: DelayTime,
    settings: InspectionSettings,
) -> list[Calibration]:
    """One for each type on a track."""
    failures = _on_track(assets, history, mix)
    latest = pl.col("failed_on").rank("ordinal", descending=True) <= _ENOUGH
    tested = failures.filter(latest.over("asset_type", "family", pl.col("found_by").is_null()))
    tested = tested.with_columns(
        between_mt=pl.col("daily_mt")
        * inspections.gaps_at(tested).fill_null(tested["current_days"])
    )
    kinds = assets.filter("is_active", "is_on_track")["asset_type"].unique().sort()
    return [
        _of_type(
            kind,
            failures.filter(asset_type=kind),
            tested.filter(asset_type=kind),
            mix,
            delay,
            settings,
        )
        for kind in kinds
    ]


def _on_track(assets: pl.DataFrame, history: History, mix: DefectMix) -> pl.DataFrame:
    """Failures of the types with any found_by, each at the traffic of its own year.

    Guessed traffic counts only for a type that has no other.
    """
    failures = history.failures.select(
        "asset_no", "failed_on", "years_back", "found_by", family=np.maximum(mix.family_no, 0)
    )
    columns = ("asset_type", "is_on_track", "unit", "observed_from", "wearing_mt", "current_days")
    failures = failures.hstack(assets.select("is_usage_assumed", *columns)[failures["asset_no"]])
    is_measured = (pl.col("unit") == "Mt") & ~pl.col("is_usage_assumed")
    failures = failures.filter(
        "is_on_track",
        pl.col("found_by").is_not_null().any().over("asset_type"),
        is_measured | ~is_measured.any().over("asset_type"),
    )
    owner, year = numbers(failures, "asset_no", "years_back")
    marks = history.year_marks
    observed = (pl.lit(history.log_end or history.as_of) - pl.col("observed_from")).dt.total_days()
    days = observed + 1 - DAYS_PER_YEAR * pl.col("years_back")
    is_oldest = pl.col("years_back") == marks.shape[1] - 2
    days = pl.when(is_oldest).then(days).otherwise(days.clip(upper_bound=DAYS_PER_YEAR)).clip(1)
    carried = pl.Series(marks[owner, year] - marks[owner, year + 1], dtype=pl.Float64)
    daily_mt = (
        pl.when(is_measured)
        .then(pl.lit(carried) / days)
        .otherwise(pl.col("wearing_mt") / DAYS_PER_YEAR)
    )
    return failures.with_columns(daily_mt=daily_mt).filter(pl.col("daily_mt") > 0)


def _of_type(
    kind: str,
    failures: pl.DataFrame,
    tested: pl.DataFrame,
    mix: DefectMix,
    delay: DelayTime,
    settings: InspectionSettings,
) -> Calibration:
    """Only the families that can break decide the basis, so harmless defects move nothing."""
    families = mix.families if kind == RAIL else (ALL_FAMILIES,)
    can_break = mix.can_break if kind == RAIL else np.ones(1, bool)
    in_service, by_inspection = (
        np.bincount(failures.filter(found_by=way)["family"].to_numpy(), minlength=len(families))
        for way in ("service", "inspection")
    )
    labelled = tested.drop_nulls("found_by").with_columns(is_break=pl.col("found_by") == "service")
    family, between_mt, is_break = numbers(labelled, "family", "between_mt", "is_break")
    must_break = np.isin(families, (ALL_FAMILIES, NO_CODE, OTHER))
    found = FoundDefects(delay, family, between_mt, is_break, can_break, must_break)

    breaks, finds = in_service[can_break].sum(), by_inspection[can_break].sum()
    basis, mean_mt, unlogged = Basis.ASSUMED, settings.delay_mean_mt, 1.0
    # In a thin log, one break is put down to chance.
    beyond_chance = breaks - (breaks < settings.min_service_failures)
    if beyond_chance > 0 and finds <= _LEAST_FOUND * (breaks + finds):
        basis, logged = Basis.BREAKS_ONLY, can_break[failures["family"]].sum()
        spacing = tested["between_mt"].to_numpy()[can_break[tested["family"]]] / mean_mt
        unlogged = max(1, beyond_chance / logged / delay.break_share(spacing).mean())
    elif min(breaks, finds) >= settings.min_service_failures:
        basis, mean_mt = Basis.FULL_LOG, found.common_mean()
    elif breaks > 1:
        its_own = can_break[family]
        shown = delay.calibrated_mean(
            between_mt[its_own], is_break[its_own].sum() - 1, PLAUSIBLE_MEANS
        )
        if shown < mean_mt:
            basis, mean_mt = Basis.THIN_LOG, shown

    chance, means = found.pooled(mean_mt)
    if basis is not Basis.FULL_LOG:
        chance[can_break], means[can_break] = 1, mean_mt
    return Calibration(
        *(kind, basis, families, can_break, in_service, by_inspection),
        *(chance, means, mean_mt, unlogged),
    )
