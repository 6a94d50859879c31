"""Each asset's defects that can break, and how soon they do."""

import numpy as np
import polars as pl

from railmath.arrays import FloatArray
from railmath.inspection.delay import DelayTime
from schemas.asset_types import RAIL
from schemas.results.plans import ALL_FAMILIES
from tasks.by_asset import by_type, numbers
from tasks.defect_mix import DefectMix
from tasks.history import DAYS_PER_YEAR
from tasks.recommend.calibration import Basis, Calibration

# So that an idle track's families can still be weighed against each other.
_LEAST_MT = 0.01


def risk_of(
    assets: pl.DataFrame, mix: DefectMix, calibrations: list[Calibration], delay: DelayTime
) -> pl.DataFrame:
    """A rail's families are taken as one, with the delay that gives their breaks at its base."""

    def of_type(value: str) -> pl.Expr:
        return by_type({found.asset_type: getattr(found, value) for found in calibrations})

    whole = assets.select(
        defects="breaking_failures",
        mean_mt=by_type({found.asset_type: found.mean_mt[-1] for found in calibrations}),
        between_mt=pl.col("wearing_mt") * pl.col("current_days") / DAYS_PER_YEAR,
    )
    defects, mean_mt, between_mt = (values.copy() for values in numbers(whole, *whole.columns))
    for found in calibrations:
        if found.asset_type == RAIL and _has_codes(mix):
            rails = mix.asset_no
            defects[rails], means = _as_one(mix, found, between_mt[rails].clip(_LEAST_MT), delay)
            mean_mt[rails] = np.where(np.isfinite(means), means, found.common_mean_mt)

    raised = pl.col("before_zeros") * of_type("unlogged").fill_null(1)
    upper = (pl.col("breaking_failures_hi") / pl.col("breaking_failures")).fill_nan(1)
    sure = [found.asset_type for found in calibrations if found.basis is Basis.FULL_LOG]
    return assets.with_columns(defects=defects, delay_mean_mt=mean_mt).select(
        pl.col("defects") * raised,
        "delay_mean_mt",
        defects_hi=pl.col("defects") * raised * upper,
        daily_spacing=pl.col("wearing_mt") / DAYS_PER_YEAR / pl.col("delay_mean_mt"),
        is_delay_calibrated=of_type("is_calibrated") > 0,
        is_breaks_only=of_type("unlogged").fill_null(1) > 1,
        is_delay_sure=pl.col("asset_type").is_in(sure),
    )


def break_risk_rows(
    assets: pl.DataFrame, mix: DefectMix, calibrations: list[Calibration]
) -> pl.DataFrame:
    """Its rows of marts.break_risk. Families are told apart only where the log has codes."""
    rows, in_service = (
        [],
        assets.select("asset_type", "breaking_failures").filter(assets["is_active"]),
    )
    for found in calibrations:
        own = in_service.filter(asset_type=found.asset_type)
        table = pl.DataFrame(
            {
                "asset_type": found.asset_type,
                "family": found.families,
                "found_in_service": found.in_service,
                "found_by_inspection": found.by_inspection,
                "break_chance": found.chance,
                "delay_mean_mt": np.where(found.chance > 0, found.mean_mt, np.nan),
                "is_calibrated": found.is_calibrated,
            }
        )
        if found.asset_type == RAIL and _has_codes(mix):
            expected = np.nansum(
                mix.annual_defects[assets["is_active"].to_numpy()[mix.asset_no]], axis=0
            )
        else:
            table = table.tail(1).with_columns(family=pl.lit(ALL_FAMILIES))
            expected = np.nansum(own["breaking_failures"].to_numpy(), keepdims=True)
        has_forecast = pl.lit(own["breaking_failures"].is_not_null().any())
        rows.append(table.with_columns(expected_defects=pl.when(has_forecast).then(expected)))
    return pl.concat(rows) if rows else pl.DataFrame()


def _has_codes(mix: DefectMix) -> bool:
    return bool(mix.logged[:, :-1].any())


def _as_one(
    mix: DefectMix, found: Calibration, between_mt: FloatArray, delay: DelayTime
) -> tuple[FloatArray, FloatArray]:
    defects, breaks = np.zeros((2, len(between_mt)))
    for family in np.flatnonzero(found.chance):
        breaking = mix.annual_defects[:, family] * found.chance[family]
        defects += breaking
        breaks += breaking * delay.break_share(between_mt / found.mean_mt[family])
    means = between_mt / delay.equivalent_spacing(defects, breaks)
    return defects, np.where(breaks > 0, means, np.nan)
