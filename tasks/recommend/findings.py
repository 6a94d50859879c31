"""What a person should be told about the decisions."""

from collections.abc import Iterable
from difflib import get_close_matches

import polars as pl

from schemas.asset_types import KNOWN_TYPES
from tasks.recommend.delay import Calibration
from tasks.run import Run
from tasks.wording import count, some


def flag_settings(run: Run, facts: pl.DataFrame) -> None:
    """A limit under a mistyped asset type would hold nothing, without a word."""
    types = {*KNOWN_TYPES, *facts["asset_type"].unique()}
    limits: dict[str, Iterable[str]] = {
        "inspection.max_interval_days": run.settings.inspection.max_interval_days,
        "inspection.max_interval_mt": run.settings.inspection.max_interval_mt,
        "renewal.norm_mt": run.settings.renewal.norm_mt,
    }
    for setting, by_type in limits.items():
        for name in sorted(set(by_type) - types):
            (near,) = get_close_matches(name.lower(), sorted(types), n=1, cutoff=0)
            message = (
                f'{setting}: no asset has the type "{name}", so this limit holds nothing. '
                f'Did you mean "{near}"?'
            )
            run.flag("limit_for_unknown_type", "serious", setting, message)


def flag_zeros(run: Run, facts: pl.DataFrame) -> None:
    tracks = facts.filter("is_active", "ends_in_zeros")["track_id"].unique().sort()
    if len(tracks):
        message = (
            f"The latest tonnage is zero on {count(len(tracks), 'track')} "
            f"({some(tracks.head(3).to_list(), len(tracks))}). Forecasts count that as no traffic; "
            "intervals keep to the traffic before it. If it means unknown, leave those rows out."
        )
        run.flag("tonnage_ends_in_zero", "warning", "tonnage", message, len(tracks))


def flag_calibrations(run: Run, calibrations: list[Calibration]) -> None:
    for found in calibrations:
        if found.in_service > found.by_inspection:
            message = (
                f"The log has {count(found.in_service, f'{found.asset_type} failure')} found in "
                f"service and {found.by_inspection:,} by inspection, so defects are taken to break "
                f"within {found.mean_mt:.2g} Mt. Check that it holds what inspections find, and "
                "that the base intervals are those worked to."
            )
            run.flag("short_delay_time", "warning", found.asset_type, message, found.in_service)


def flag_intervals(run: Run, intervals: pl.DataFrame) -> None:
    if len(missed := intervals.filter("is_target_missed")["asset_id"]):
        message = (
            f"Even the shortest interval misses the target on {_assets(missed)}. "
            "Consider renewal or a restriction."
        )
        run.flag("target_missed", "warning", "inspection_intervals", message, len(missed))
    if len(never := intervals.filter("is_overdue", pl.col("last_inspected_on").is_null())):
        message = (
            f"No inspection is on record for {_assets(never['asset_id'])}, unlike others of the "
            "type, so they count as overdue. Add their latest to inspections."
        )
        run.flag("never_inspected", "warning", "inspections", message, len(never))


def flag_extension(run: Run, facts: pl.DataFrame) -> None:
    held = facts.filter("is_active", "is_on_track", ~pl.col("is_extended"))["asset_id"]
    if run.settings.inspection.allow_extension and len(held):
        message = (
            f"inspection.allow_extension cannot apply to {_assets(held)}. It takes a statutory "
            "maximum, a known age, fresh records of the asset's own track, and a log with enough "
            "failures, found both by inspection and in service."
        )
        run.flag("extension_withheld", "info", "inspection_intervals", message, len(held))


def flag_budget(run: Run, budget: pl.DataFrame) -> None:
    stated_km = run.settings.inspection.budget_km_per_year
    needed_km = budget["optimal_test_km"].to_numpy().sum()
    if stated_km and needed_km > stated_km * (1 + 1e-9):
        message = (
            f"The longest allowed intervals take {needed_km:,.0f} test-km a year, more than "
            f"inspection.budget_km_per_year = {stated_km:g}. The plan keeps to the limits."
        )
        run.flag("budget_too_small", "warning", "inspection_budget", message)


def _assets(ids: pl.Series) -> str:
    return f"{count(len(ids), 'asset')} ({some(ids.head(3).to_list(), len(ids))})"
