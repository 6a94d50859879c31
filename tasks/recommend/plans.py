"""The budget plan and the cost plan: intervals that follow the risk of a break."""

from dataclasses import replace

import numpy as np
import polars as pl

from railmath.arrays import FloatArray, IntArray
from railmath.inspection.delay import DelayTime
from railmath.inspection.intervals import Balance, Sections, spread_tests
from schemas.asset_types import RAIL
from schemas.settings import Settings
from schemas.settings.decisions import InspectionSettings
from tasks.assemblies import Assemblies
from tasks.by_asset import by_type, numbers
from tasks.history import DAYS_PER_YEAR
from tasks.recommend.rules import HAS_TRAFFIC
from tasks.track_lines import along_tracks, lines_of

_IS_SOUND = pl.all_horizontal("is_usage_sure", "is_law_sure", "is_observed_today", HAS_TRAFFIC)
_NEEDED = (
    *("asset_no", "track_id", "km_from", "km_to", "track_km", "is_usage_sure", "may_lengthen"),
    *("defects", "daily_spacing", "current_days", "max_days", "heavy_days"),
)


def budget_plan(
    facts: pl.DataFrame, delay: DelayTime, settings: InspectionSettings
) -> pl.DataFrame:
    """The fewest broken rails for a year's test-km.

    A section gives up tests only on its cohort's own law, a live log and fresh traffic.
    """
    facts = facts.with_columns(may_lengthen=_IS_SOUND)
    rails = _rails(facts, settings)
    sections, usual = _sections(rails, settings)
    length, current = numbers(rails, "track_km", "current_days")
    balance = Balance(delay, sections)

    def breaks(days: FloatArray | IntArray) -> float:
        return float(sections.breaks(delay, days).sum())

    def within(per_day: float) -> FloatArray | IntArray:
        price = balance.price_for(per_day)
        days = balance.days_at(price)
        if settings.min_run_km:
            runs, run = _in_runs(rails, sections, usual, price, delay, settings)
            days = spread_tests(delay, runs, per_day)[run]
        # Among a handful of sections, whole days can leave the plan no better than today's.
        is_usual = (length / usual).sum() <= per_day and breaks(days) >= breaks(usual)
        return usual if is_usual else days

    if settings.budget_km_per_year:
        return _plan(facts, (rails, within(settings.budget_km_per_year / DAYS_PER_YEAR)))
    per_day = (length / current).sum()
    days = within(per_day)
    # Heavy axles may take so many of those km that the other sections would pay in breaks.
    if (length / sections.longest_days).sum() > per_day or breaks(days) > breaks(current):
        days = within((length / usual).sum())
    return _plan(facts, (rails, days))


def cost_plan(facts: pl.DataFrame, delay: DelayTime, settings: Settings) -> pl.DataFrame:
    """The least cost of inspections and failures in service.

    That rests on the delay time itself, so passing the base takes a calibrated one too. Parts with
    no price for an inspection share their assembly's.
    """
    costs, inspection = settings.costs, settings.inspection
    visit, on_break = by_type(costs.inspection), by_type(costs.service_failure)
    is_weighed = _IS_SOUND & pl.col("is_delay_sure") & on_break.is_not_null()
    facts = facts.with_columns(
        defects=pl.col("defects") * on_break,
        may_lengthen=_or_by_its_parts(facts, is_weighed) & pl.col("max_days").is_not_null(),
        visit=visit * pl.col("track_km").fill_null(1),
        payer_no=pl.when(visit.is_null()).then("root_no").otherwise("asset_no"),
    )
    parts = []
    if RAIL in costs.inspection:
        rails, price = _rails(facts, inspection), DAYS_PER_YEAR * costs.inspection[RAIL]
        runs, run = _in_runs(rails, *_sections(rails, inspection), price, delay, inspection)
        parts.append((rails, Balance(delay, runs).days_at(price)[run]))
    # A rail's price is spent on the rail above, so its parts would take their tests for free.
    is_unit = facts["is_active"] & facts["is_on_track"] & (facts["asset_type"] != RAIL)
    is_paid = (is_unit & facts["visit"].is_not_null()).gather(facts["payer_no"])
    units = facts.select(*_NEEDED, "payer_no", "visit").filter(is_unit, is_paid)
    sections, usual = _sections(units, inspection)
    group = np.unique(units["payer_no"], return_inverse=True)[1]
    visits = replace(sections, length=units["visit"].fill_null(0).to_numpy())
    days = Balance(delay, visits.joined(delay, group, usual)).days_at(DAYS_PER_YEAR)[group]
    return _plan(facts, *parts, (units, days))


def _or_by_its_parts(facts: pl.DataFrame, is_weighed: pl.Expr) -> pl.Expr:
    """An assembly with no failures of its own is weighed if its parts on the track all are."""
    is_bare = pl.col("is_assembly") & (pl.col("evidence") == "assumed")
    own = facts.select(weighed=is_weighed, unknown=pl.col("is_on_track") & ~is_weighed & ~is_bare)
    assemblies = Assemblies.of(facts)
    has_weighed, has_unknown = (assemblies.up(np.logical_or, flags.to_numpy()) for flags in own)
    return is_weighed | (is_bare & pl.Series(has_weighed & ~has_unknown))


def _rails(facts: pl.DataFrame, settings: InspectionSettings) -> pl.DataFrame:
    is_rail = facts["is_active"] & facts["is_on_track"] & (facts["asset_type"] == RAIL)
    return along_tracks(facts.select(_NEEDED).filter(is_rail), settings.min_run_km)


def _sections(rows: pl.DataFrame, settings: InspectionSettings) -> tuple[Sections, FloatArray]:
    """With their usual days. One whose traffic is a guess keeps those, and so moves no other."""
    usual = pl.min_horizontal("current_days", "heavy_days")
    longest = pl.min_horizontal("max_days", "heavy_days")
    shortest = pl.min_horizontal(usual, settings.min_interval_days)
    columns = rows.select(
        "track_km",
        pl.col("defects", "daily_spacing").fill_null(0),
        shortest=pl.when("is_usage_sure").then(shortest).otherwise(usual),
        longest=pl.when("may_lengthen").then(longest).otherwise(usual),
        usual=usual,
    ).cast(pl.Float64)
    *fields, usual_days = numbers(columns, *columns.columns)
    return Sections(*fields), usual_days


def _in_runs(
    rails: pl.DataFrame,
    sections: Sections,
    usual: FloatArray,
    price: float,
    delay: DelayTime,
    settings: InspectionSettings,
) -> tuple[Sections, IntArray]:
    """The runs that cost least at that price for tests, and each section's."""
    lines = lines_of(rails)
    risk = sections.breaks(delay, usual) / usual**delay.shape / price
    run = lines.runs(settings.min_run_km, sections.longest_days, risk, delay.shape)
    runs, (start, end) = sections.joined(delay, run, usual), lines.spans(run)
    # A run also covers the gaps between its sections.
    spanned = np.maximum(runs.length, end - start) if settings.min_run_km else runs.length
    return replace(runs, length=spanned), run


def _plan(facts: pl.DataFrame, *parts: tuple[pl.DataFrame, FloatArray | IntArray]) -> pl.DataFrame:
    days = np.full(len(facts), np.nan)
    for rows, planned in parts:
        days[rows["asset_no"]] = planned
    return facts.select("may_lengthen", plan_days=days)
