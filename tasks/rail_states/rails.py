"""The rail sections and their logged defects, in the terms of the rail graph."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from railmath.arrays import FloatArray
from railmath.defects.grids import tonnage_grid
from schemas.asset_types import RAIL
from schemas.results.forecasts import HORIZONS_DAYS
from schemas.settings import Settings
from tasks.defect_mix import NO_CODE, DefectMix
from tasks.history import DAYS_PER_YEAR, History

# A defect that grew did so under some traffic, whatever the records say.
_LEAST_ANNUAL_MT = 0.1


@dataclass(frozen=True)
class Rails:
    """Rails with a tonnage. `cohort` and `station` are row numbers of `cohorts` and `stations`.

    Attributes:
        cohorts: History's, with annual_mt, their mean traffic, and oldest_mt, their oldest today.
        stations: Those with such rails in service.
        sections: In service: asset_no, cohort, station, size, km, is_age_known, now, annual_mt,
            and relaid_in_days if that is planned.
        spells: Watched by the log: cohort, size, and the ages entry and exit.
        defects: cohort, age, defect_code, family (null with no code), stage, is_mended, days
            (until its repair, or else until now) and mt_per_day.

    Sections whose tonnage is a guess have no spells and no defects here.
    """

    cohorts: pl.DataFrame
    stations: pl.Series
    sections: pl.DataFrame
    spells: pl.DataFrame
    defects: pl.DataFrame
    grid: FloatArray


def gather_rails(history: History, mix: DefectMix, settings: Settings) -> Rails | None:
    """None if no rail section in service has a tonnage."""
    assets = history.assets.filter(asset_type=RAIL, unit="Mt").with_columns(
        cohort=pl.col("cohort_no").rank("dense").cast(pl.Int64) - 1,
        annual_mt="annual_equivalent_usage",
    )
    if not assets["is_active"].any():
        return None
    in_service = assets.filter("is_active")
    sections = in_service.select(
        *("asset_no", "cohort", "size", "is_age_known", "now", "annual_mt"),
        station=pl.col("station").rank("dense").cast(pl.Int64) - 1,
        km=pl.col("length_km").fill_null(pl.col("size") / settings.usage.rails_per_km),
        relaid_in_days=(pl.col("planned_renewal_on") - history.as_of).dt.total_days(),
    )
    spells = _spells(history, assets)
    last = pl.col("now") + pl.col("annual_mt") * (max(HORIZONS_DAYS) / DAYS_PER_YEAR)
    reach = np.nanmax([assets.select(last.max()).item(), *spells["exit"].top_k(1).fill_null(0)])
    return Rails(
        _cohorts(history, assets),
        in_service["station"].unique().sort(),
        sections,
        spells.filter(pl.col("exit") > pl.col("entry")),
        _defects(history, mix, spells),
        tonnage_grid(reach),
    )


def _cohorts(history: History, assets: pl.DataFrame) -> pl.DataFrame:
    cohort, size, annual_mt, now, is_active = (
        assets[name].to_numpy() for name in ("cohort", "size", "annual_mt", "now", "is_active")
    )
    # Removed sections count only where there are no others.
    weight = size * (is_active | (np.bincount(cohort, is_active) == 0)[cohort])
    oldest = np.zeros(cohort.max() + 1)
    np.maximum.at(oldest, cohort, now)
    return history.cohorts[assets["cohort_no"].unique().sort()].with_columns(
        annual_mt=np.bincount(cohort, weight * annual_mt) / np.bincount(cohort, weight),
        oldest_mt=oldest,
    )


def _spells(history: History, assets: pl.DataFrame) -> pl.DataFrame:
    """Ages are null for the predecessor of a dated section, when its own date is unknown."""
    measured = assets.filter(~pl.col("is_usage_assumed"))
    rows = history.spells.with_row_index("spell_no").join(
        measured.select("asset_no", "cohort", "size", "is_age_known"),
        "asset_no",
        maintain_order="left",
    )
    new_at = pl.when("is_age_known").then("born").otherwise("entry")
    days = (pl.col("ends_on") - pl.col("starts_on")).dt.total_days().clip(1)
    return rows.select(
        *("cohort", "size", pl.col("spell_no").cast(pl.Int64)),
        (pl.col("entry", "exit") - new_at).clip(0),
        new_at=new_at,
        mt_per_day=((pl.col("exit") - pl.col("entry")) / days).clip(
            _LEAST_ANNUAL_MT / DAYS_PER_YEAR
        ),
    )


def _defects(history: History, mix: DefectMix, spells: pl.DataFrame) -> pl.DataFrame:
    failures = history.failures.select(
        *("position", "defect_code", "stage", "failed_on", "restored_on"),
        pl.col("spell_no").cast(pl.Int64),
        family=mix.family_no,
    )
    last_day = pl.col("restored_on").fill_null(history.as_of)
    return failures.join(spells, "spell_no", maintain_order="left").select(
        *("cohort", "defect_code", "stage", "mt_per_day"),
        age=(pl.col("position") - pl.col("new_at")).clip(0),
        family=pl.col("family").replace(mix.families.index(NO_CODE), None),
        is_mended=pl.col("restored_on").is_not_null(),
        days=(last_day - pl.col("failed_on")).dt.total_days(),
    )
