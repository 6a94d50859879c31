"""Small synthetic railways with a known truth, written down with the habits of real record keepers.

Rails fail at 4 × (Mt / 1000)^2.5 per km, times a multiplier for each station and section. Crossings
last Weibull(2.5, 250 Mt), and are replaced. Time is in days, from the start of the log.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

import numpy as np
import polars as pl

LOG_START, AS_OF = date(2016, 1, 1), date(2025, 12, 31)
HORIZONS_DAYS = (365, 1825)
CROSSING_MEAN_LIFE_MT = 250 * math.gamma(1 + 1 / 2.5)
_END = (AS_OF - LOG_START).days + 1
_PER_TRACK, _SECTION_KM, _FUTURES = 10, 2, 200


@dataclass(frozen=True)
class Records:
    """`expected` is each asset's true mean count of failures, by horizon in days."""

    files: dict[str, pl.DataFrame]
    expected: dict[int, dict[str, float]]

    def write(self, directory: Path) -> Path:
        (directory / "inbox").mkdir(parents=True, exist_ok=True)
        for dataset, rows in self.files.items():
            rows.write_csv(directory / "inbox" / f"{dataset}.synthetic.csv")
        return directory

    def plus(self, **files: pl.DataFrame) -> "Records":
        joined = {
            name: pl.concat([self.files.get(name, rows.clear()), rows], how="diagonal_relaxed")
            for name, rows in files.items()
        }
        return replace(self, files=self.files | joined)


def rails(seed: int, tracks: int = 30, *, diverted: int = 0, relaid_at: float = np.inf) -> Records:
    """Traffic tripled four months ago on the first `diverted` tracks.

    A section is relaid at `relaid_at` Mt, and the register then dates only the new rail.
    """
    rng = np.random.default_rng(seed)
    annual = rng.uniform(12, 50, tracks)
    monthly = annual[:, None] / 12 * rng.gamma(100, 1 / 100, (tracks, 120))
    monthly[:diverted, -4:] *= 3
    carried = np.pad(monthly.cumsum(axis=1), ((0, 0), (1, 0)))
    edges = np.arange("2016-01", "2026-02", dtype="M8[M]").astype("M8[D]")
    edge_days = (edges - edges[0]).astype(float)
    assets, failures = [], []
    expected: dict[int, dict[str, float]] = {days: {} for days in HORIZONS_DAYS}
    for t in range(tracks):
        for s, multiplier in enumerate(rng.gamma(8, 1 / 8) * rng.gamma(4, 1 / 4, _PER_TRACK)):
            name, km, scale = f"S{t}-{s}", s * _SECTION_KM, 4 * _SECTION_KM * multiplier
            entry, total = rng.uniform(0, min(800, relaid_at)), carried[t, -1]
            laid = -365.25 * entry / annual[t] - 1
            spans = [(entry, min(entry + total, relaid_at), 0.0)]
            if entry + total > relaid_at:
                spans.append((0, entry + total - relaid_at, relaid_at - entry))
                laid = np.interp(relaid_at - entry, carried[t], edge_days) + 1
            for first, last, offset in spans:
                low, high = (first / 1000) ** 2.5, (last / 1000) ** 2.5
                ages = 1000 * rng.uniform(low, high, rng.poisson(scale * (high - low))) ** 0.4
                for day in np.interp(ages - first + offset, carried[t], edge_days):
                    spot = round(km + rng.uniform(0.001, 1.999), 3)
                    failures.append((_date(day), f"T{t}", spot, "21.2", "inspection"))
            assets.append((name, "rail", f"S{t}", f"T{t}", km, km + _SECTION_KM, _date(laid)))
            for days, truth in expected.items():
                ahead = last + annual[t] * (3 if t < diverted else 1) * days / 365.25
                truth[name] = scale * ((ahead / 1000) ** 2.5 - high)
    month = np.tile(np.arange(120), tracks)
    tonnage = {
        "track_id": [f"T{t}" for t in range(tracks) for _ in range(120)],
        "year": 2016 + month // 12,
        "month": 1 + month % 12,
        "gross_mt": monthly.ravel().round(4),
    }
    files = {
        "assets": _rows(assets, "asset_id asset_type station track_id km_from km_to installed_on"),
        "failures": _rows(failures, "failed_on track_id km defect_code found_by"),
        "tonnage": pl.DataFrame(tonnage),
    }
    return Records(files, expected)


def crossings(
    seed: int, tracks: int = 40, *, dated_on: float = 0, renewed_at: float = np.inf, lag: int = 0
) -> Records:
    """The register dates the unit in place on the day `dated_on`, up to `lag` days late.

    Units are renewed at about `renewed_at` Mt, if they last. The truth has no more such renewals.
    """
    rng = np.random.default_rng(seed + 1000)
    assets, tonnage = [], []
    failures: list[tuple[str, date]] = []
    renewals: list[tuple[str, date]] = []
    expected: dict[int, dict[str, float]] = {days: {} for days in HORIZONS_DAYS}
    for t, annual in enumerate(rng.uniform(20, 50, tracks)):
        tonnage += [(f"W{t}", year, round(annual, 2)) for year in range(2016, 2026)]
        for name in (f"X{t}-{n}" for n in range(_PER_TRACK)):
            born = registered = -365.25 * rng.uniform(30, 50)
            while True:
                life, limit = 250 * rng.weibull(2.5), renewed_at * rng.uniform(0.8, 1.2)
                if (end := born + 365.25 * min(life, limit) / annual) >= _END:
                    break
                born = end
                registered = born if born < dated_on else registered
                if born >= 0:
                    (failures if life < limit else renewals).append((name, _date(born)))
            booked = min(registered + rng.integers(lag + 1), _END - 1)
            assets.append((name, "crossing", f"S{t}", f"W{t}", _date(booked)))
            age = annual * (_END - born) / 365.25
            lives = 250 * rng.weibull(2.5, (_FUTURES, 8))
            lives[:, 0] = (age**2.5 + lives[:, 0] ** 2.5) ** 0.4 - age
            for days, truth in expected.items():
                truth[name] = (lives.cumsum(axis=1) < annual * days / 365.25).sum() / _FUTURES
    files = {
        "assets": _rows(assets, "asset_id asset_type station track_id installed_on"),
        "failures": _rows(failures, "asset_id failed_on"),
        "tonnage": _rows(tonnage, "track_id year gross_mt"),
    }
    if renewals:
        files["renewals"] = _rows(renewals, "asset_id renewed_on")
    return Records(files, expected)


def later_log_for_one_type(seed: int, tracks: int = 80) -> Records:
    """The crossings' log starts eight years after the rails'."""
    late = crossings(seed, tracks, dated_on=(date(2024, 1, 1) - LOG_START).days)
    late = _without_failures(late, pl.col("failed_on").dt.year() < 2024)
    return late.plus(**rails(seed, tracks // 4).files)


def missing_year(seed: int, tracks: int = 30) -> Records:
    return _without_failures(rails(seed, tracks), pl.col("failed_on").dt.year() == 2024)


def sidings(seed: int, tracks: int = 30) -> Records:
    """Old sidings with no tonnage and no failures, beside the main line of `rails`."""
    rng = np.random.default_rng(seed)
    rows = [
        (f"Y{n}", "rail", f"S{n % tracks}", f"Y{n}", 0.8, _date(-365.25 * rng.uniform(10, 40)))
        for n in range(4 * tracks)
    ]
    names = "asset_id asset_type station track_id length_km installed_on"
    return rails(seed, tracks).plus(assets=_rows(rows, names))


def logged_again(seed: int, tracks: int = 30) -> Records:
    """Of the defects of `rails`, 40% are logged again at the next one to three tests."""
    rng, tidy = np.random.default_rng(seed), rails(seed, tracks)
    left, repeats = tidy.files["failures"], []
    for share in (0.4, 0.5, 0.5):
        left = left.filter(rng.random(len(left)) < share)
        later = pl.duration(days=pl.lit(rng.integers(10, 90, len(left))))
        left = left.with_columns(pl.col("failed_on") + later).filter(pl.col("failed_on") <= AS_OF)
        repeats.append(left)
    return tidy.plus(failures=pl.concat(repeats))


KINDS: dict[str, Callable[[int], Records]] = {
    "tidy_rails": rails,
    "tidy_crossings": crossings,
    "todays_register": lambda seed: crossings(seed, dated_on=_END, lag=14),
    "todays_rail_register": lambda seed: rails(seed, relaid_at=900),
    "preventive_renewals": lambda seed: crossings(seed, renewed_at=220),
    "later_log_for_one_type": later_log_for_one_type,
    "missing_year": missing_year,
    "sidings": sidings,
    "logged_again": logged_again,
    "diversion": lambda seed: rails(seed, diverted=15),
}


def _without_failures(records: Records, is_lost: pl.Expr) -> Records:
    kept = records.files["failures"].filter(~is_lost)
    return replace(records, files=records.files | {"failures": kept})


def _rows(rows: Sequence[object], names: str) -> pl.DataFrame:
    return pl.DataFrame(rows, names.split(), orient="row")


def _date(day: float) -> date:
    return date.fromordinal(LOG_START.toordinal() + math.floor(day))
