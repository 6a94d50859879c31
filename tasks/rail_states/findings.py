"""Tells the user what the log could not tell the rail graph."""

import numpy as np
import polars as pl

from tasks.rail_states.evidence import ASSUMED
from tasks.rail_states.model import RailModel
from tasks.rail_states.rails import Rails
from tasks.run import Run
from tasks.wording import count, some


def flag_stages(run: Run, rails: Rails, model: RailModel) -> None:
    staged = rails.defects.select("family", "stage", "defect_code").drop_nulls()
    last_stage = pl.Series([len(chain) for chain in model.graph.chains]).gather(staged["family"])
    if len(beyond := staged.filter(pl.col("stage") > last_stage)["defect_code"]):
        message = (
            f"Took {count(len(beyond), 'rail defect')} at the family's last stage, since the "
            f"logged one is beyond it (codes {some(beyond.unique().sort().to_list())}). "
            "Count stage from 1 along the family's states."
        )
        run.flag("stage_beyond_last", "warning", "failures", message, len(beyond))


def flag_assumptions(run: Run, rails: Rails, model: RailModel) -> None:
    settings = run.settings.states
    few = f"fewer than {settings.min_defects} such defects have"
    kinds = {
        "rail_entry_assumed": (
            model.entry_evidence,
            f"{few} a defect_code. Families take assumed shares of the logged defects, or of the "
            "Bilajari curve where the log is short",
        ),
        "rail_progression_assumed": (
            model.progressions.evidence,
            f"{few} a stage, so a stage lasts {settings.stage_mt:g} Mt (states.stage_mt); or the "
            "stages are known but their repair time is assumed",
        ),
        "rail_repair_assumed": (
            model.repairs.evidence,
            f"{few} a restored_on, or nearly all were restored the same day. The times in "
            "[states.repair_days] stand in",
        ),
    }
    for finding, (evidence, why) in kinds.items():
        kind = finding.split("_")[1]
        is_assumed = evidence == ASSUMED
        if n := int(is_assumed.sum()):
            cohorts = rails.cohorts["cohort"].gather(np.flatnonzero(is_assumed.any(axis=1)))
            message = (
                f"Assumed {n:,} of {is_assumed.size:,} {kind} intensities, in "
                f"{some(cohorts.to_list())}: {why}. See marts.rail_intensities."
            )
            run.flag(finding, "info", "rail states", message, n)
