"""What a person should be told about the decisions."""

from collections.abc import Iterable
from difflib import get_close_matches

import polars as pl

from schemas.asset_types import KNOWN_TYPES
from tasks.recommend.calibration import Basis, Calibration
from tasks.recommend.inspections import Inspections
from tasks.run import Run
from tasks.sentences import listed
from tasks.wording import count, some


def flag_settings(run: Run, facts: pl.DataFrame) -> None:
    """A limit under a mistyped asset type would hold nothing, without a word."""
    types = {*KNOWN_TYPES, *facts["asset_type"].unique()}
    limits: dict[str, Iterable[str]] = {
        "inspection.max_interval_days": run.settings.inspection.max_interval_days,
        "inspection.max_interval_mt": run.settings.inspection.max_interval_mt,
        "renewal.norm_mt": run.settings.renewal.norm_mt,
        "inspection.methods": run.settings.inspection.methods,
        "costs": run.settings.costs.priced_types,
    }
    for setting, by_type in limits.items():
        for name in sorted(set(by_type) - types):
            (near,) = get_close_matches(name.lower(), sorted(types), n=1, cutoff=0)
            message = (
                f'{setting}: no asset has the type "{name}", so this applies to nothing. '
                f'Did you mean "{near}"?'
            )
            run.flag("limit_for_unknown_type", "serious", setting, message)


def flag_clusters(run: Run, recent: pl.DataFrame) -> None:
    if recent.is_empty():
        return
    for rows in recent.sort("chance", "cluster_id", "km_from").partition_by("cluster_id"):
        first = rows.row(0, named=True)
        where = f"{some(rows['asset_id'].to_list())} at {first['station']}"
        message = (
            f"{first['breaks']} failures in service on {where}, from {first['first_break_on']} to "
            f"{first['last_break_on']}, where {first['expected_breaks']:.2g} were to be expected. "
            f"The interval is halved, to {count(first['interval_days'], 'day')}. Inspect it now, "
            "and look for a common cause."
        )
        run.flag("recent_breaks", "serious", first["cluster_id"], message, first["breaks"])


def flag_records(run: Run, facts: pl.DataFrame, inspections: Inspections) -> None:
    facts = facts.select(
        "asset_id", "track_id", "^is_(on_track|extended)$", "ends_in_zeros"
    ).filter(facts["is_active"])
    if len(tracks := facts.filter("ends_in_zeros")["track_id"].unique().sort()):
        message = (
            f"The latest tonnage is zero on {listed(tracks, 'track')}. Forecasts count that as no "
            "traffic; intervals keep to the traffic before it. If it means unknown, leave those "
            "rows out."
        )
        run.flag("tonnage_ends_in_zero", "warning", "tonnage", message, len(tracks))
    for kind, methods in inspections.types_left_unseen():
        message = (
            f"No inspection on record is {' or '.join(methods)}, so the type {kind} has no due "
            "dates. Add those tests, or name the methods that count in inspection.methods."
        )
        run.flag("no_test_of_its_method", "warning", kind, message)
    held = facts.filter("is_on_track", ~pl.col("is_extended"))["asset_id"]
    if run.settings.inspection.allow_extension and len(held):
        message = (
            f"inspection.allow_extension cannot apply to {listed(held)}. It takes a statutory "
            "maximum, a known age, fresh records of the asset's own track, and a log with enough "
            "failures, found both by inspection and in service."
        )
        run.flag("extension_withheld", "info", "inspection_intervals", message, len(held))


def flag_calibrations(run: Run, calibrations: list[Calibration]) -> None:
    for found in calibrations:
        kind = found.asset_type
        breaks, finds = (
            int(n[found.can_break].sum()) for n in (found.in_service, found.by_inspection)
        )
        log = f"The log has {count(breaks, f'{kind} failure')} found in service"
        log += f" and {finds:,} by inspection"
        if found.basis is Basis.BREAKS_ONLY:
            message = (
                f"{log}, so the delay time is not calibrated: {found.common_mean_mt:g} Mt is "
                "assumed, and breaks are taken to go on as logged. Add what inspections find."
            )
            run.flag("delay_not_calibrated", "warning", kind, message, breaks)
        elif found.is_calibrated and breaks > finds:
            message = (
                f"{log}, so defects are taken to break within {found.common_mean_mt:.2g} Mt. Check "
                "that it holds what inspections find, and that your tests are on record."
            )
            run.flag("short_delay_time", "warning", kind, message, breaks)


def flag_intervals(run: Run, intervals: pl.DataFrame) -> None:
    if len(missed := intervals.filter("is_target_missed")["asset_id"]):
        message = (
            f"Even the shortest interval misses the target on {listed(missed)}. "
            "Consider renewal or a restriction."
        )
        run.flag("target_missed", "warning", "inspection_intervals", message, len(missed))
    if len(never := intervals.filter("is_overdue", pl.col("last_inspected_on").is_null())):
        message = (
            f"No inspection is on record for {listed(never['asset_id'])}, unlike others of the "
            "type, so they count as overdue. Add their latest to inspections."
        )
        run.flag("never_inspected", "warning", "inspections", message, len(never))


def flag_budget(run: Run, budget: pl.DataFrame) -> None:
    stated_km = run.settings.inspection.budget_km_per_year
    needed_km = budget["optimal_test_km"].to_numpy().sum()
    if stated_km and needed_km > stated_km * (1 + 1e-9):
        message = (
            f"The longest allowed intervals take {needed_km:,.0f} test-km a year, more than "
            f"inspection.budget_km_per_year = {stated_km:g}. The plan keeps to the limits."
        )
        run.flag("budget_too_small", "warning", "inspection_budget", message)
