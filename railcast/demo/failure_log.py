"""The synthetic failure log: where each failure was, how it came to light, and its repair."""

import numpy as np
import polars as pl

from railcast.demo import truth
from railcast.demo.traffic import as_dates
from railcast.demo.truth import Floats

_FAMILIES = pl.DataFrame(
    [
        (f.stages, f.ends_in_limit_state, f.break_chance, f.delay_scale_mt)
        for f in truth.RAIL_DEFECTS
    ],
    ["stages", "ends_in_limit_state", "break_chance", "delay_scale_mt"],
    orient="row",
)
_CLUSTER_DAYS_AGO = (52.5, 33.5, 17.5, 6.5)


def cluster_of_breaks(assets: pl.DataFrame, end: float) -> pl.DataFrame:
    """Four rails that broke lately on one section, at one station in 24."""
    is_chosen = (pl.col("station_number") % 24 == 2) & pl.col("asset_id").str.ends_with("-T2-R4")
    days = pl.DataFrame({"day": end - np.array(_CLUSTER_DAYS_AGO)})
    cracks = [family.name for family in truth.RAIL_DEFECTS].index("cracks")
    rows = assets.filter(is_chosen).select("row").join(days, how="cross")
    return rows.with_columns(family=cracks, is_break=True)


def failure_log(
    assets: pl.DataFrame, failures: pl.DataFrame, end: float, rng: np.random.Generator
) -> pl.DataFrame:
    """`failures` has each one's `row` of `assets` and `day`, and a rail defect's `family`."""
    log = assets[failures["row"]].with_columns(failed_on=as_dates(failures["day"].to_numpy()))
    is_rail = pl.col("asset_type") == "rail"
    family = _FAMILIES.select(pl.all().gather(failures["family"]))
    grown = pl.Series(rng.geometric(1 - truth.PROGRESSION_PROBABILITY, len(log)))
    stage = family.select(pl.when(pl.col("stages") > 0).then(pl.min_horizontal("stages", grown)))
    # A defect that stops traffic, and any other part, is put right within a day or two.
    is_urgent = (family["ends_in_limit_state"] & (stage[:, 0] == family["stages"])).fill_null(True)
    waited = np.where(is_urgent, rng.poisson(0.3, len(log)), rng.geometric(1 / 8, len(log)))
    restored = failures["day"].to_numpy() + waited

    test_mt = (log["annual_mt"] * log["test_days"] / 365.25).to_numpy()
    is_break = _is_missed(test_mt, family["delay_scale_mt"].fill_null(truth.DELAY_SCALE_MT), rng)
    is_break &= rng.random(len(log)) < family["break_chance"].fill_null(1).to_numpy()
    is_break |= failures["is_break"].fill_null(False).to_numpy()
    found_by = pl.Series(["inspection", "service"]).gather(is_break * 1)
    along = pl.Series(rng.uniform(0.01, 0.99, len(log)))
    number = pl.int_range(1, pl.len() + 1).over("failed_on")
    return log.select(
        failure_id=pl.format("F{}-{}", pl.col("failed_on").dt.strftime("%Y%m%d"), number),
        failed_on="failed_on",
        asset_id=pl.when(~is_rail).then("asset_id"),
        track_id=pl.when(is_rail).then("track_id"),
        km=(pl.col("km_from") + along * (pl.col("km_to") - pl.col("km_from"))).round(3),
        defect_code=pl.when(is_rail)
        .then(_codes(failures["family"].fill_null(0).to_numpy(), rng))
        .otherwise(pl.col("asset_type").replace_strict(truth.ELEMENT_DEFECT_CODES, default=None)),
        found_by=pl.when(pl.col("track_id").is_not_null()).then(found_by),
        stage=stage[:, 0],
        restored_on=as_dates(np.where(restored < end, restored, np.nan)),
    )


def _codes(family: np.ndarray, rng: np.random.Generator) -> pl.Series:
    n_codes = np.array([len(f.codes) for f in truth.RAIL_DEFECTS])
    code = (n_codes.cumsum() - n_codes)[family] + rng.integers(n_codes[family])
    return pl.Series([code for f in truth.RAIL_DEFECTS for code in f.codes]).gather(code)


def _is_missed(test_mt: Floats, delay_scale_mt: pl.Series, rng: np.random.Generator) -> np.ndarray:
    """Whether each defect grows to a break before one of the tests, every `test_mt`, finds it."""
    count = len(test_mt)
    missed_tests = rng.geometric(truth.DETECTION_PROBABILITY, count) - 1
    found_after = (rng.random(count) + missed_tests) * test_mt
    return found_after > delay_scale_mt.to_numpy() * rng.weibull(truth.DELAY_SHAPE, count)
