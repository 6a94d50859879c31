"""Finds improbable clusters of recent failures in service."""

from datetime import timedelta

import numpy as np
import polars as pl

from railmath.inspection.clusters import cluster_chance
from railmath.inspection.delay import DelayTime
from schemas.asset_types import RAIL
from schemas.settings.decisions import InspectionSettings
from tasks.by_asset import numbers
from tasks.defect_mix import DefectMix
from tasks.history import DAYS_PER_YEAR, History
from tasks.track_lines import IS_PLACED

# Broken rails this near each other are judged together, however the register is cut: a bad spot,
# and a stretch as long as a long section. Assumed.
_NEAR_KM = (2.0, 5.0)


def find_clusters(
    assets: pl.DataFrame,
    history: History,
    mix: DefectMix,
    delay: DelayTime,
    settings: InspectionSettings,
) -> pl.DataFrame:
    """A row for each asset within one, with the figures of the least probable that it is in.

    A candidate is a whole asset with its parts, or the rail from one break to those near it.
    """
    failures = history.failures.select(
        *("asset_no", "failed_on", "found_by", "km"),
        can_break=(mix.family_no < 0) | mix.can_break[mix.family_no],
    )
    is_recent = pl.col("failed_on") > history.as_of - timedelta(days=settings.recent_days)
    breaks = failures.filter(is_recent, found_by="service").with_row_index("break_no")
    if len(breaks) < settings.recent_breaks:
        return pl.DataFrame(schema={"asset_no": pl.Int64})
    expected = _expected_breaks(assets, failures, breaks, delay)
    places = assets.select(
        *("asset_no", "asset_id", "asset_type", "is_active", "track_id", "km_from", "km_to"),
        whole_no=pl.when(asset_type=RAIL).then("asset_no").otherwise("root_no"),
        is_part=pl.col("parent_no").is_not_null(),
        expected=expected * settings.recent_days / DAYS_PER_YEAR,
    ).filter("is_active")
    breaks = breaks.join(places, "asset_no")
    candidates = [_by_whole(places, breaks), *(_by_stretch(km, places, breaks) for km in _NEAR_KM)]
    found = pl.concat(_improbable(*each, settings) for each in candidates)
    found = found.sort("chance", "cluster_id", "first_break_on").unique("asset_no", keep="first")
    return found.sort("asset_no")


def _expected_breaks(
    assets: pl.DataFrame, failures: pl.DataFrame, breaks: pl.DataFrame, delay: DelayTime
) -> np.ndarray:
    """A year, by the delay-time model or by its type's share found in service, if that is more.

    The recent breaks have raised their asset's own forecast, which must not hide them.
    """
    labelled = failures.filter("can_break").drop_nulls("found_by")
    kind = assets["asset_type"].cast(pl.Categorical).to_physical().to_numpy()
    of_failure = kind[labelled["asset_no"]]
    in_service, total = (
        np.bincount(of_failure, weights, kind.max() + 1)
        for weights in ((labelled["found_by"] == "service").to_numpy(), None)
    )
    forecast, defects, spacing, days = numbers(
        assets, "breaking_failures", "defects", "daily_spacing", "current_days"
    )
    by_share = forecast * (in_service / np.maximum(total, 1))[kind]
    expected = np.nan_to_num(np.fmax(by_share, defects * delay.break_share(spacing * days)))
    logged, recent = (
        np.bincount(rows.filter("can_break")["asset_no"], minlength=len(assets))
        for rows in (failures, breaks)
    )
    return np.asarray(expected * (1 + logged - recent) / (1 + logged))


def _by_whole(places: pl.DataFrame, breaks: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    members = places.join(breaks, "whole_no", "semi")
    return members.rename({"whole_no": "group"}), breaks.rename({"whole_no": "group"})


def _by_stretch(
    near_km: float, places: pl.DataFrame, breaks: pl.DataFrame
) -> tuple[pl.DataFrame, pl.DataFrame]:
    middle = (pl.col("km_from") + pl.col("km_to")) / 2
    rails = breaks.filter(IS_PLACED, asset_type=RAIL).with_columns(km=pl.coalesce("km", middle))
    near = rails.select("track_id", group="break_no", start="km").join(rails, "track_id")
    near = near.filter((pl.col("km") - pl.col("start")).is_between(0, near_km))
    spans = near.group_by("group", "track_id", "start").agg(end=pl.max("km"), n=pl.len())
    members = spans.filter(pl.col("n") > 1).join(places.filter(asset_type=RAIL), "track_id")
    is_between = (pl.col("km_from") <= pl.col("end")) & (pl.col("km_to") > pl.col("start"))
    members = members.filter(is_between)
    # The breaks marked the stretch out, so it is judged as no shorter than the one searched.
    length = (pl.col("km_to") - pl.col("km_from")).round(6).sum().over("group")
    return members.with_columns(pl.col("expected") * (near_km / length).clip(1)), near


def _improbable(
    members: pl.DataFrame, breaks: pl.DataFrame, settings: InspectionSettings
) -> pl.DataFrame:
    counts = breaks.group_by("group").agg(
        breaks=pl.len(), first_break_on=pl.min("failed_on"), last_break_on=pl.max("failed_on")
    )
    groups = (
        members.sort("is_part", "km_from", "asset_id", nulls_last=True)
        .group_by("group")
        .agg(cluster_id=pl.first("asset_id"), expected_breaks=pl.sum("expected").round(9))
        .join(counts.filter(pl.col("breaks") >= settings.recent_breaks), "group")
    )
    chance = cluster_chance(*numbers(groups, "breaks", "expected_breaks"))
    groups = groups.with_columns(chance=chance).filter(chance < settings.recent_chance)
    return members.select("group", "asset_no").join(groups, "group").drop("group")
