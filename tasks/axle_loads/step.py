"""What heavier axles do to rails and turnouts, as observed and as planned."""

import numpy as np
import polars as pl

from schemas.results.decisions import AXLE_LOAD_IMPACT
from schemas.stored import core
from tasks.axle_loads import findings
from tasks.axle_loads.mixes import Mixes
from tasks.axle_loads.scenario import ExposedAssets
from tasks.axle_loads.weighings import observed_mixes
from tasks.declaration import step
from tasks.history import History
from tasks.impact import Impact
from tasks.run import Run
from tasks.wording import count

_UNPUBLISHED = ("asset_no", "is_far_extrapolated", "is_over_stress")


@step(reads=(History, *core("axle_loads")), writes=(Impact, AXLE_LOAD_IMPACT))
def axle_loads(run: Run, history: History) -> Impact:
    """Assess rails and turnouts under the observed and the planned axle loads."""
    settings, size = run.settings.axle_loads, len(history.assets)
    impact = Impact(
        np.full(size, np.nan),
        np.ones(size),
        np.zeros(size, bool),
        np.zeros(size, bool),
        np.zeros(size, bool),
        pl.repeat("assumed", size, eager=True),
    )
    bins = history.recent_axle_mix.filter(pl.col("tonnes") > 0)
    exposed = ExposedAssets(history.assets, settings, are_weighed=not bins.is_empty())
    if exposed.rows.is_empty():
        run.say("Skipped axle loads: no rails or turnouts with a known design or traffic")
        return impact

    planned = sorted(set(settings.planned_t))
    scenarios = []
    for load_t in planned:
        mix_no = np.zeros(len(exposed.rows), np.int64)
        rows = exposed.under(Mixes.pure(load_t), mix_no, is_network_mix=mix_no.astype(bool))
        scenarios.append(rows.with_columns(scenario=pl.lit("planned")))
    assessed = [f"{load_t:g} t" for load_t in planned]
    if not bins.is_empty():
        rows = _observed(run, exposed, bins)
        scenarios.append(rows.with_columns(scenario=pl.lit("observed")))
        _fill(impact, rows)
        findings.flag_observed(run, rows)
        assessed.insert(0, "the observed axle loads")
    if not assessed:
        run.say("Skipped axle loads: no weighings and no planned load")
        return impact
    run.write(AXLE_LOAD_IMPACT, pl.concat(scenarios).drop(_UNPUBLISHED))
    findings.flag_unknown_designs(run, rows)
    run.say(f"Assessed {count(len(rows), 'asset')} under {' and '.join(assessed)}")
    return impact


def _fill(impact: Impact, rows: pl.DataFrame) -> None:
    is_guessed = pl.col("is_network_mix") | pl.col("is_far_extrapolated")
    rows = rows.with_columns(
        factor_evidence=pl.when(is_guessed).then(pl.lit("assumed")).otherwise("evidence")
    )
    for name, values in vars(impact).items():
        values[rows["asset_no"].to_numpy()] = rows[name]


def _observed(run: Run, exposed: ExposedAssets, recent: pl.DataFrame) -> pl.DataFrame:
    tracks, mixes = observed_mixes(run, recent)
    matched = exposed.rows.join(tracks, on="track_id", how="left", maintain_order="left")
    mix_no = matched["mix_no"].fill_null(0).to_numpy()
    return exposed.under(mixes, mix_no, is_network_mix=mix_no == 0)
