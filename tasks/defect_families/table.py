"""The rows of marts.defect_mix."""

import numpy as np
import polars as pl

from railmath.arrays import FloatArray
from schemas.settings import Settings
from tasks.defect_families.log import DefectLog
from tasks.defect_mix import DefectMix, mix_evidence


def mix_rows(
    log: DefectLog, mix: DefectMix, annual: FloatArray, settings: Settings
) -> pl.DataFrame:
    """`annual` is each section's forecast of all defects."""
    is_active = log.sections["is_active"].to_numpy()
    logged = mix.logged[:, :-1]
    evidence = mix_evidence(logged.sum(axis=1), settings.states.min_defects)
    section = np.flatnonzero(is_active).repeat(logged.shape[1])
    family = np.tile(np.arange(logged.shape[1]), is_active.sum())
    low, high = mix.coded.bounds(settings.confidence)
    figures = {
        "n_defects": logged,
        "share": mix.coded.share,
        "share_lo": low,
        "share_hi": high,
        "expected_defects": annual[:, None] * mix.coded.share,
    }
    return log.sections["asset_id", "station"][section].with_columns(
        **{name: values[is_active].ravel() for name, values in figures.items()},
        defect_family=pl.Series(mix.families).gather(family),
        can_break=mix.can_break[family],
        evidence=evidence.gather(section),
    )
