"""Synthetic logs in which each family is a process of its own, with its own places and ages."""

from datetime import date, timedelta

import numpy as np
import polars as pl

FIRST_DAY, YEARS = date(2015, 1, 1), 10
STATIONS, SECTIONS = 30, 6
# Code, defects per km by 1000 Mt, and the power of tonnage by which they add up.
FAMILIES = {
    "cracks": ("21.2", 2.5, 2.5),
    "weld_and_bolt_hole_cracks": ("53.1", 1.5, 1.5),
    "corrugation": ("40", 15.0, 1.0),
    "spalling": ("17.1", 1.5, 3.0),
}


def simulate(seed):
    """The files, and each section's true defects of each family in the next year."""
    rng, n = np.random.default_rng(seed), STATIONS * SECTIONS
    station = np.repeat(np.arange(STATIONS), SECTIONS)
    annual, prior = rng.uniform(20, 60, STATIONS)[station], rng.uniform(0, 600, n)
    now = prior + YEARS * annual
    assets = pl.DataFrame({"n": range(n), "s": station, "prior_mt": prior}).select(
        "prior_mt",
        asset_id=pl.format("R{}", pl.col("n").cast(pl.String).str.zfill(3)),
        asset_type=pl.lit("rail"),
        station=pl.format("S{}", "s"),
        track_id=pl.format("T{}", "s"),
        length_km=2,
        installed_on=date(2000, 1, 1),
    )
    tracks = assets.select("track_id", gross_mt=annual).unique(maintain_order=True)
    logs, truth = [], assets.select("asset_id", "station")
    for name, (code, per_km, power) in FAMILIES.items():
        effect = rng.lognormal(-0.25, 0.7, STATIONS)[station] * rng.lognormal(-0.05, 0.3, n)
        if name == "corrugation":
            effect *= rng.random(n) < 0.3
        first, last, ahead = ((mt / 1000) ** power for mt in (prior, now, now + annual))
        section = np.repeat(np.arange(n), rng.poisson(2 * per_km * effect * (last - first)))
        mt = 1000 * rng.uniform(first[section], last[section]) ** (1 / power)
        days = ((mt - prior[section]) / annual[section] * 365.25).astype(int)
        log = {"failed_on": [FIRST_DAY + timedelta(int(d)) for d in days], "defect_code": code}
        logs.append(pl.DataFrame(log).with_columns(assets["asset_id"].gather(section)))
        truth = truth.with_columns(**{name: 2 * per_km * effect * (ahead - last)})
    files = {
        "assets": assets,
        "tonnage": tracks.join(pl.DataFrame({"year": range(2015, 2025)}), how="cross"),
        "failures": pl.concat(logs),
    }
    return files, truth
