"""Synthetic track whose expected failures are known, with one complication at a time.

It shares no code with the model, and breaks its assumptions: effects are lognormal, each station
has good and bad years, wear lies on top of a constant rate, and a curve's effect levels off.
"""

from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np
import polars as pl

from railmath.arrays import FloatArray

AS_OF = date(2025, 11, 30)
KINDS = ("repaired_turnouts", "curves", "seasons", "relaid_on_condition", "half_undated")
_LOG_START = np.datetime64("2016-01")
_MONTHS = 119
_WINTER = np.array([2.1, 1.8, 1.1, 0.7, 0.6, 0.55, 0.55, 0.55, 0.6, 0.7, 1.0, 1.75])
_RELAID_AT_PER_KM = 4


@dataclass(frozen=True)
class Truth:
    """By asset_id, for those in service: age_mt, radius_m, and the failures `expected` by days."""

    assets: pl.DataFrame
    expected: dict[int, FloatArray]


def write_track(root: Path, kind: str, seed: int, stations: int = 40) -> Truth:
    """A workspace with ten years of log. Nothing is relaid after `AS_OF`."""
    track = _Track(kind, np.random.default_rng(seed), stations)
    tonnage = pl.DataFrame({"track_id": track.station, "gross_mt": track.annual_mt}).unique()
    files = {
        "failures": track.live(),
        "assets": track.register(),
        "tonnage": tonnage.sort("track_id").join(
            pl.DataFrame({"year": range(2016, 2026)}), how="cross"
        ),
    }
    (root / "inbox").mkdir(parents=True, exist_ok=True)
    for name, rows in files.items():
        rows.write_csv(root / "inbox" / f"{name}.csv")
    factors = '["radius_m", "maker"]' if kind == "curves" else "[]"
    settings = f"[forecast]\nbacktest_years = 0\nrisk_factors = {factors}\n"
    (root / "railcast.toml").write_text(settings, encoding="utf-8")
    assets = pl.DataFrame({"asset_id": track.ids, "age_mt": track.age, "radius_m": track.radius})
    return Truth(assets, {days: track.expected(days) for days in (30, 90, 365, 1825)})


class _Track:
    def __init__(self, kind: str, rng: np.random.Generator, stations: int) -> None:
        self.kind, self.rng, n = kind, rng, stations * 10
        self.station, self.km = np.arange(n) // 10, 2.0 * (np.arange(n) % 10)
        self.annual_mt = rng.uniform(10, 45, stations).round(1)[self.station]
        self.ids = np.array([f"A{i:04}" for i in range(n)], dtype=object)
        self.laid = np.datetime64("2016-01-01") - rng.integers(-8 * 365, 18 * 365, n)
        self.effect = self._lognormal(0.35, stations)[self.station] * self._lognormal(0.5, n)
        self.radius = np.full(n, np.nan)
        if kind == "curves":
            is_curve = rng.random(n) < 0.4
            self.radius[is_curve] = np.exp(rng.uniform(5.7, 7.8, is_curve.sum())).round()
            self.effect *= np.nan_to_num(0.5 + (1000 / self.radius) ** 1.5, nan=0.6)
        if kind == "relaid_on_condition":
            self.effect *= 3 * self._lognormal(0.5, n)
        self.retired: list[pl.DataFrame] = []
        self.age = np.zeros(n)

    def live(self) -> pl.DataFrame:
        """Run the years of the log, and give it."""
        so_far, log = np.zeros(len(self.ids)), []
        for month in _LOG_START + np.arange(_MONTHS):
            start, end = month.astype("datetime64[D]"), (month + 1).astype("datetime64[D]")
            if month.astype(int) % 12 == 0:
                shock = self._lognormal(0.15, self.station.max() + 1)[self.station]
            counts = self.rng.poisson(shock * self._mean(start, end))
            rows = np.repeat(np.arange(len(counts)), counts)
            first = np.maximum(start, self.laid[rows])
            day = first + self.rng.integers(0, (end - first).astype(int))
            log.append(pl.DataFrame({"asset_id": self.ids[rows].astype(str), "failed_on": day}))
            so_far += counts
            if self.kind == "relaid_on_condition" and end <= np.datetime64(AS_OF):
                worn = so_far >= 2 * _RELAID_AT_PER_KM
                self.retired.append(
                    self._rows().filter(worn).with_columns(removed_on=(end - 1).item())
                )
                self.ids[worn] += "r"
                self.laid[worn], so_far[worn] = end, 0
        self.age = self._age_on(np.datetime64(AS_OF) + 1)
        return pl.concat(log)

    def register(self) -> pl.DataFrame:
        rows = self._rows()
        if self.kind == "half_undated":
            is_dated = pl.Series(self.rng.random(len(rows)) < 0.5)
            rows = rows.with_columns(pl.when(is_dated).then("installed_on"))
        if self.kind == "curves":
            makers = self.rng.choice(list("ABCD"), len(rows))
            rows = rows.with_columns(radius_m=self.radius, maker=makers).fill_nan(None)
        return pl.concat([rows, *self.retired], how="diagonal")

    def expected(self, days: int) -> FloatArray:
        marks = np.datetime64(AS_OF) + 1 + np.arange(days + 1)
        return self._mean(marks[:-1, None], marks[1:, None]).sum(axis=0)

    def _rows(self) -> pl.DataFrame:
        is_turnout = self.kind == "repaired_turnouts"
        rows = pl.DataFrame({"asset_id": self.ids.astype(str), "installed_on": self.laid})
        rows = rows.with_columns(
            asset_type=pl.lit("turnout" if is_turnout else "rail"),
            station=np.char.add("S", self.station.astype(str)),
            track_id=self.station,
        )
        return rows if is_turnout else rows.with_columns(km_from=self.km, km_to=self.km + 2)

    def _mean(self, start: np.ndarray, end: np.ndarray) -> FloatArray:
        """Failures between two days of one month."""
        before, after = (self._age_on(day) / 1000 for day in (start, end))
        wear = 8 * (after**2.4 - before**2.4) + 0.3 * (after - before)
        month = start.astype("datetime64[M]").astype(int) % 12
        return self.effect * wear * (_WINTER[month] if self.kind == "seasons" else 1)

    def _age_on(self, day: np.ndarray | np.datetime64) -> FloatArray:
        return self.annual_mt * np.maximum((day - self.laid).astype(float), 0) / 365.25

    def _lognormal(self, deviation: float, size: int) -> FloatArray:
        return self.rng.lognormal(-(deviation**2) / 2, deviation, size)
