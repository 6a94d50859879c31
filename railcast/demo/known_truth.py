"""A synthetic network whose future can be run many times. It shares no code with the product.

Its effects are lognormal where the model's are gamma, and any rail of a section may fail.
"""

from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

AS_OF = date(2024, 12, 31)
# Units in an asset, Weibull shape and scale in Mt, and the greatest age when the log begins.
TYPES = {
    "rail": (40, 2.0, 3500.0, 700.0),
    "crossing": (1, 2.5, 130.0, 60.0),
    "insulated_joint": (1, 1.0, 150.0, 0.0),
}


@dataclass(frozen=True)
class Scenario:
    """Standard deviations of the logarithms of the effects, and how the asset's persists."""

    stations: int = 60
    years: int = 8
    station: float = 0.4
    asset: float = 0.45
    station_year: float = 0.15
    network_year: float = 0.1
    network_drift: float = 0.0
    persistence: float = 1.0


class KnownTruth:
    def __init__(self, scenario: Scenario, seed: int) -> None:
        self.scenario, self.rng = scenario, np.random.default_rng(seed)
        rng, n = self.rng, scenario.stations
        self.station = np.repeat(np.arange(n), rng.integers(6, 25, n))
        self.kind = rng.integers(len(TYPES), size=len(self.station))
        self.annual_mt = rng.uniform(8, 50, n)
        self.station_effect = self._lognormal(scenario.station, n)
        self.asset_score = rng.standard_normal(len(self.station))

        units, shape, scale, oldest = np.array(list(TYPES.values()))[self.kind].T
        self.prior_mt = np.round(oldest * rng.random(len(units)), 1)
        self.owner = np.repeat(np.arange(len(units)), units.astype(int))
        self.shape, self.scale = shape[self.owner], scale[self.owner]
        self.age = self.prior_mt[self.owner]
        self.log, self.level = [], 1.0
        for year in range(AS_OF.year - scenario.years + 1, AS_OF.year + 1):
            self.asset_score, self.level = self._drifted(self.asset_score, self.level)
            asset, when = self._run_a_year(self.age, self.asset_score, self.level)
            days = when * date(year, 12, 31).timetuple().tm_yday
            failed_on = np.datetime64(f"{year}-01-01") + days.astype(int)
            self.log.append(pl.DataFrame({"asset": asset, "failed_on": failed_on}))

    def write(self, root: Path) -> Path:
        first_year = AS_OF.year - self.scenario.years + 1
        assets = pl.DataFrame(
            {
                "asset_id": [f"A{i:06}" for i in range(len(self.kind))],
                "asset_type": np.array(list(TYPES))[self.kind],
                "station": [f"S{s:04}" for s in self.station],
                "track_id": self.station,
                "prior_mt": self.prior_mt,
            }
        ).with_columns(
            length_km=pl.when(asset_type="rail").then(0.5),
            installed_on=pl.when(pl.col("asset_type") != "insulated_joint").then(date(2000, 1, 1)),
            observed_from=date(first_year, 1, 1),
        )
        log = pl.concat(self.log)
        failures = log.select("failed_on", asset_id=assets["asset_id"].gather(log["asset"]))
        tracks = pl.DataFrame({"gross_mt": self.annual_mt}).with_row_index("track_id")
        tonnage = tracks.join(
            pl.DataFrame({"year": range(first_year, AS_OF.year + 1)}), how="cross"
        )
        (root / "inbox").mkdir(parents=True, exist_ok=True)
        for name, rows in (("assets", assets), ("failures", failures), ("tonnage", tonnage)):
            rows.write_csv(root / "inbox" / f"{name}.csv")
        return root

    def last_year(self) -> Any:
        """Each asset's failures in the log's last year."""
        return np.bincount(self.log[-1]["asset"], minlength=len(self.kind))

    def futures(self, horizons_days: tuple[int, ...], runs: int) -> Any:
        """Each asset's failures, shaped (horizons, runs, assets)."""
        horizons = np.array(horizons_days) / 365.25
        counts = np.zeros((len(horizons), runs, len(self.kind)))
        for run in range(runs):
            age, score, level = self.age.copy(), self.asset_score, self.level
            for year in range(int(np.ceil(horizons.max()))):
                score, level = self._drifted(score, level)
                asset, when = self._run_a_year(age, score, level)
                for h, horizon in enumerate(horizons):
                    np.add.at(counts[h, run], asset[year + when < horizon], 1)
        return counts

    def by_station(self, counts: Any) -> Any:
        return np.add.reduceat(counts, np.unique(self.station, return_index=True)[1], axis=-1)

    def _lognormal(self, deviation: float, size: int | None = None) -> Any:
        return self.rng.lognormal(-(deviation**2) / 2, deviation, size)

    def _drifted(self, score: Any, level: float) -> tuple[Any, float]:
        if self.scenario.network_drift:
            level *= self._lognormal(self.scenario.network_drift)
        kept = self.scenario.persistence
        return kept * score + np.sqrt(1 - kept**2) * self.rng.standard_normal(len(score)), level

    def _run_a_year(self, age: Any, score: Any, level: float) -> Any:
        """Ages the units in place. Gives each failure's asset and its time within the year."""
        plan = self.scenario
        shock = self._lognormal(plan.network_year) * self._lognormal(
            plan.station_year, plan.stations
        )
        effect = (level * self.station_effect * shock)[self.station]
        effect = (effect * np.exp(plan.asset * score - plan.asset**2 / 2))[self.owner]
        annual = self.annual_mt[self.station][self.owner]
        left, units, found = annual.copy(), np.arange(len(age)), []
        while len(units):
            shape, scale = self.shape[units], self.scale[units]
            hazard = (age[units] / scale) ** shape + self.rng.exponential(1 / effect[units])
            run = np.minimum(scale * hazard ** (1 / shape) - age[units], left[units])
            age[units] += run
            left[units] -= run
            units = units[left[units] > 0]
            age[units] = 0
            found.append((self.owner[units], 1 - left[units] / annual[units]))
        return map(np.concatenate, zip(*found, strict=True))
