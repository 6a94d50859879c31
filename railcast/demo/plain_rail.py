"""Synthetic plain track with known cracks, which a register may cut into sections of any length."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import polars as pl
from scipy.special import gamma

from railcast.demo.truth import Floats

UNTIL = date(2025, 12, 31)
BASE_DAYS, KM_PER_TRACK, LOG_YEARS = 30, 12, 10
_END = np.datetime64(UNTIL) + 1


@dataclass(frozen=True)
class PlainRail:
    """`kms` has a row for each km of track, with its Mt a year and its true cracks next year."""

    kms: pl.DataFrame
    cracks: pl.DataFrame
    delay_mean_mt: float

    def files(self, section_km: float, *other_defects: pl.DataFrame) -> dict[str, pl.DataFrame]:
        """A section may be a part of a km, or the 2 km that were laid together."""
        tracks = self.kms.unique("track_id", maintain_order=True)
        starts = pl.DataFrame({"km_from": np.arange(0, KM_PER_TRACK - 1e-9, section_km).round(3)})
        sections = tracks.select("track_id").join(starts, how="cross", maintain_order="left_right")
        sections = sections.with_columns(km=pl.col("km_from").cast(pl.Int64))
        years = pl.DataFrame({"year": range(UNTIL.year + 1 - LOG_YEARS, UNTIL.year + 1)})
        return {
            "assets": sections.join(self.kms, ["track_id", "km"], maintain_order="left").select(
                *("track_id", "km_from", "installed_on"),
                km_to=(pl.col("km_from") + section_km).round(3),
                asset_id=pl.format("{}/{}", "track_id", "km_from"),
                asset_type=pl.lit("rail"),
                station="track_id",
                base_interval_days=BASE_DAYS,
            ),
            "tonnage": tracks.select("track_id", "gross_mt").join(years, how="cross"),
            "failures": pl.concat([self.cracks, *other_defects]),
        }

    def harmless_defects(self, code: str, seed: int) -> pl.DataFrame:
        """One a year on each km of three tracks in ten, whatever its age. None ever breaks."""
        rng = np.random.default_rng(seed)
        is_affected = (rng.random(len(self.kms) // KM_PER_TRACK) < 0.3).repeat(KM_PER_TRACK)
        watched = np.minimum(self.kms["years"].to_numpy(), LOG_YEARS)
        rows = np.repeat(np.arange(len(self.kms)), rng.poisson(is_affected * watched))
        ago = rng.random(len(rows)) * watched[rows]
        return _log(self.kms[rows], ago, code, np.zeros(len(rows), bool), rng)

    def true_breaks(self, plan: pl.DataFrame, days: str) -> float:
        """A year, under the intervals in that column of a plan for sections of 2 km."""
        asset_id = pl.format("{}/{}.0", "track_id", pl.col("km") // 2 * 2)
        kms = self.kms.with_columns(asset_id=asset_id).join(plan, "asset_id", maintain_order="left")
        between_mt = np.tile(kms["gross_mt"] * kms[days] / 365.25, (2000, 1))
        is_break = _breaks(between_mt, self.delay_mean_mt, np.random.default_rng(0))
        return float(is_break.mean(axis=0) @ kms["cracks"].to_numpy())


def simulate_plain_rail(tracks: int, seed: int, delay_mean_mt: float = 6) -> PlainRail:
    """A km has had 4 (Mt / 1000)^2.5 cracks, times gamma multipliers for its track and itself."""
    rng, size = np.random.default_rng(seed), tracks * KM_PER_TRACK
    annual_mt = rng.uniform(30, 70, tracks).round(1).repeat(KM_PER_TRACK)
    years = rng.uniform(150, 1200, size // 2).repeat(2) / annual_mt
    level = 4 * rng.gamma(6, 1 / 6, tracks).repeat(KM_PER_TRACK) * rng.gamma(5, 1 / 5, size)
    then, now, ahead = (
        (annual_mt * np.maximum(years + shift, 0) / 1000) ** 2.5 for shift in (-LOG_YEARS, 0, 1)
    )
    kms = pl.DataFrame(
        {
            "track_id": [f"T{n // KM_PER_TRACK}" for n in range(size)],
            "km": np.arange(size) % KM_PER_TRACK,
            "gross_mt": annual_mt,
            "years": years,
            "installed_on": _END - np.ceil(365.25 * years).astype(int),
            "cracks": level * (ahead - now),
        }
    )
    rows = np.repeat(np.arange(size), rng.poisson(level * (now - then)))
    ago = years[rows] - 1000 * rng.uniform(then[rows], now[rows]) ** 0.4 / annual_mt[rows]
    is_break = _breaks(annual_mt[rows] * BASE_DAYS / 365.25, delay_mean_mt, rng)
    return PlainRail(kms, _log(kms[rows], ago, "21.2", is_break, rng), delay_mean_mt)


def _breaks(between_mt: Floats, delay_mean_mt: float, rng: np.random.Generator) -> np.ndarray:
    shape = between_mt.shape
    found_after = (rng.random(shape) + rng.geometric(0.85, shape) - 1) * between_mt
    return np.asarray(found_after > delay_mean_mt / gamma(1.5) * rng.weibull(2, shape))


def _log(
    kms: pl.DataFrame, years_ago: Floats, code: str, is_break: np.ndarray, rng: np.random.Generator
) -> pl.DataFrame:
    failed_on = pl.Series(_END - np.ceil(365.25 * years_ago).astype(int))
    return kms.select(
        "track_id",
        km=pl.col("km") + rng.uniform(0.001, 0.999, len(kms)).round(3),
        failed_on=failed_on,
        restored_on=failed_on,
        defect_code=pl.lit(code),
        found_by=np.where(is_break, "service", "inspection"),
    )
