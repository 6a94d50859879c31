"""A defect log drawn from known intensities, with no use of the code that calibrates them."""

from datetime import date

import numpy as np
import polars as pl
from scipy import stats

from schemas.settings.states import StateSettings

FAMILIES = StateSettings().all_families()
FIRST_DAY, DAYS = np.datetime64("2017-01-01"), 2922
GROWTH_PER_MT = 0.5
REPAIR_DAYS = {
    "grinding": 20.0,
    "weld_repair": 12.0,
    "fishplates": 5.0,
    "lubrication": 15.0,
    "planned_replacement": 30.0,
    "priority_replacement": 6.0,
    "immediate_replacement": 0.5,
}


def entry_law(name):
    k = [family.name for family in FAMILIES].index(name)
    return {
        "exponential": stats.expon(scale=60_000 + 4000 * k),
        "normal": stats.norm(2700 + 40 * k, 900),
        "weibull": stats.weibull_min(1.2 + 0.1 * k, scale=22_000 - 1000 * k),
    }[FAMILIES[k].law]


def simulate(designs=1, sections=80, seed=0):
    """Sections of 10 km, which have carried up to 700 Mt when the log starts."""
    rng, n = np.random.default_rng(seed), designs * sections
    prior, annual = rng.uniform(0, 700, n), rng.uniform(8, 70, n)
    ids = pl.Series([f"S{k}" for k in range(n)])
    assets = pl.DataFrame({"asset_id": ids, "track_id": ids, "prior_mt": prior}).with_columns(
        asset_type=pl.lit("rail"),
        design=pl.format("D{}", pl.int_range(n) // sections),
        station=pl.format("Station {}", pl.int_range(n) % 8),
        length_km=10,
        installed_on=date(2000, 1, 1),
    )
    years = pl.DataFrame({"year": range(2017, 2025)})
    tonnage = pl.DataFrame({"track_id": ids, "gross_mt": annual}).join(years, how="cross")
    logs = [_defects(family, prior, annual, rng) for family in FAMILIES]
    failures = pl.concat(logs).with_columns(asset_id=pl.format("S{}", "asset_id"))
    return {"assets": assets, "tonnage": tonnage, "failures": failures}


def _defects(family, prior, annual, rng):
    law = entry_law(family.name)
    first, last = -law.logsf(prior), -law.logsf(prior + 8 * annual)
    section = np.repeat(np.arange(len(prior)), rng.poisson(800 * (last - first)))
    tonnage = law.isf(np.exp(-rng.uniform(first[section], last[section])))
    mt_per_day = annual[section] / 365.25
    found = (tonnage - prior[section]) / mt_per_day

    stage, wait = np.zeros(len(section), dtype=int), np.zeros(len(section))
    for k, repair in enumerate(family.repairs, start=1):
        if repair != "none":
            growth, work, delay = rng.exponential(size=(3, len(section)))
            is_first = work * REPAIR_DAYS[repair] < growth / (GROWTH_PER_MT * mt_per_day)
            ends = (stage == 0) & (is_first | (k == len(family.states)))
            stage[ends], wait[ends] = k, delay[ends] * REPAIR_DAYS[repair]
    restored = pl.Series(FIRST_DAY + (found + wait).astype(int))
    # One repair in five is never written down.
    is_blank = (found + wait >= DAYS) | (rng.random(len(section)) < 0.2)
    return pl.DataFrame(
        {
            "asset_id": section,
            "failed_on": FIRST_DAY + found.astype(int),
            "defect_code": rng.choice(family.codes, len(section)),
            "stage": stage,
            "restored_on": restored.scatter(np.flatnonzero(is_blank), None),
        }
    )


def true_intensity(edge):
    """Of a row of marts.rail_intensities."""
    if edge["kind"] == "entry":
        law, tonnage = entry_law(edge["defect_family"]), edge["tonnage_mt"] or 1.0
        return law.pdf(tonnage) / law.sf(tonnage)
    return GROWTH_PER_MT if edge["kind"] == "progression" else 1 / REPAIR_DAYS[edge["repair"]]
