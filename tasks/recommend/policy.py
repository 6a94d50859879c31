"""The interval under a policy, and what each policy takes and gives."""

import numpy as np
import polars as pl

from railmath.arrays import FloatArray
from railmath.inspection.delay import DelayTime
from schemas.asset_types import RAIL
from schemas.settings import Settings
from schemas.settings.costs import CostSettings
from tasks.assemblies import Assemblies
from tasks.by_asset import beside, by_type, numbers
from tasks.history import DAYS_PER_YEAR
from tasks.recommend.rules import shortest


def intervals_under(
    policy: str, plan: pl.DataFrame | None, facts: pl.DataFrame, delay: DelayTime
) -> pl.DataFrame:
    """A plan overrules the base and the target only where the records are sound.

    An assembly is inspected as often as its neediest part, which is `binding_no`.
    """
    days, rule = pl.col("rules_days"), pl.col("shortest_rule")
    planned = pl.lit(None, pl.Int64)
    if plan is not None:
        facts, planned = beside(facts, plan), pl.col("plan_days")
        is_overruled = planned.is_not_null() & pl.col("may_lengthen")
        days, rule = shortest(
            (pl.lit("statutory_maximum"), pl.col("max_days")),
            (pl.lit("heavy_axle_load"), pl.col("heavy_days")),
            (rule, pl.when(~is_overruled).then(days)),
            (pl.lit(f"{policy}_plan"), planned),
        )
    halved = _halved(days)
    own = facts.select(
        policy_days=planned,
        recent_days=halved,
        own_days=pl.coalesce(halved, days),
        own_rule=pl.when("has_recent_breaks").then(pl.lit("recent_breaks")).otherwise(rule),
    )
    own_days, own_no, size = own["own_days"].to_numpy(), np.arange(len(own)), len(own)
    held, neediest = np.divmod(Assemblies.of(facts).up(np.minimum, own_days * size + own_no), size)
    return own.with_columns(
        interval_days=held,
        binding_no=np.where(held < own_days, neediest, own_no),
        service_failures=service_failures(facts, held, delay),
    )


def usual_days(facts: pl.DataFrame) -> np.ndarray:
    """The base interval, within the limits that every policy keeps."""
    days = pl.min_horizontal("current_days", "heavy_days")
    own = facts.select(pl.coalesce(_halved(days), days)).to_series().to_numpy()
    return Assemblies.of(facts).up(np.minimum, own)


def service_failures(facts: pl.DataFrame, days: np.ndarray, delay: DelayTime) -> FloatArray:
    spacing, defects = numbers(facts, "daily_spacing", "defects")
    return np.asarray(defects * delay.break_share(spacing * days))


def inspection_cost(facts: pl.DataFrame, days: np.ndarray, costs: CostSettings) -> FloatArray:
    """A year."""
    visit = facts.select(by_type(costs.inspection) * pl.col("track_km").fill_null(1)).to_series()
    return np.asarray(visit.fill_null(0).to_numpy() * DAYS_PER_YEAR / days)


def compare(
    facts: pl.DataFrame, days_by_policy: dict[str, np.ndarray], delay: DelayTime, settings: Settings
) -> pl.DataFrame:
    """Its rows of marts.policy_comparison. Off the track, every failure is one in service."""
    costs = settings.costs
    prices = facts.select(
        "is_active",
        "is_on_track",
        "track_km",
        is_rail=pl.col("is_active") & (pl.col("asset_type") == RAIL),
        repairs=by_type(costs.failure) * pl.col("annual_failures"),
        on_break=by_type(costs.service_failure),
    )
    is_active, is_on_track, km, is_rail, repairs, on_break = numbers(prices, *prices.columns)
    has_prices = costs.inspection or costs.failure or costs.service_failure
    rows = []
    for policy, days in days_by_policy.items():
        missed = service_failures(facts, days, delay)
        in_service = np.where(is_on_track, missed, facts["annual_failures"].to_numpy())
        spent = np.array([inspection_cost(facts, days, costs), repairs, on_break * in_service])
        rows.append(
            {
                "policy": policy,
                "is_chosen": policy == settings.inspection.policy,
                "test_km": _total(DAYS_PER_YEAR * km[is_rail] / days[is_rail]),
                "rail_breaks": _total(missed[is_rail]),
                "service_failures": _total(missed[is_active]),
                "annual_cost": _total(spent[:, is_active]) if has_prices else np.nan,
                "currency": costs.currency or None,
            }
        )
    return pl.DataFrame(rows) if (is_active & is_on_track).any() else pl.DataFrame()


def _halved(days: pl.Expr) -> pl.Expr:
    return pl.when("has_recent_breaks").then((pl.min_horizontal(days, "current_days") // 2).clip(1))


def _total(values: FloatArray) -> float:
    return np.nan if np.isnan(values).all() else float(np.nansum(values))
