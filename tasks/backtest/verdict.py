"""Says how the model did beside the baselines, and flags a loss."""

import polars as pl

from schemas.results.forecasts import ALL_TYPES
from tasks.run import Run
from tasks.wording import count, some

_BASELINES = {"last_year": "last year's count", "network_rate": "the network's rate"}
# A rare type ties with a baseline, and would lose by chance every other year.
_TOLERANCE_FOR_A_TYPE = 1.1
_FAILURES_TO_JUDGE_A_TYPE = 10


def give_verdict(run: Run, scores: pl.DataFrame) -> None:
    errors = _errors(scores)
    tolerance = pl.when(asset_type=ALL_TYPES).then(1).otherwise(_TOLERANCE_FOR_A_TYPE)
    for baseline, name in _BASELINES.items():
        lost = errors.filter(pl.col("railcast") > tolerance * pl.col(baseline))
        cases = [
            f"{'all types' if row['asset_type'] == ALL_TYPES else row['asset_type']} "
            f"per {row['level']} (RMSE {row['railcast']:g} against {row[baseline]:g})"
            for row in lost.iter_rows(named=True)
        ]
        if cases:
            run.flag(
                "model_loses_to_baseline",
                "warning",
                baseline,
                f"In the backtest the forecast lost to a baseline, {name}, for {some(cases)}. "
                "Treat those forecasts with caution, and see marts.backtest.",
                len(cases),
            )
    stations = errors.filter(level="station", asset_type=ALL_TYPES).row(0, named=True)
    rivals = " and ".join(f"{stations[model]:g} by {name}" for model, name in _BASELINES.items())
    run.say(
        f"Backtested {count(scores['origin'].n_unique(), 'year')}: a station's RMSE is "
        f"{stations['railcast']:g} failures, against {rivals}"
    )


def _errors(scores: pl.DataFrame) -> pl.DataFrame:
    """Each model's RMSE over all origins. The network's few counts are too few to judge by."""
    squares = (pl.col("rmse") ** 2 * pl.col("entities")).sum()
    return (
        scores.filter(pl.col("level") != "network")
        .group_by("level", "asset_type", "model")
        .agg(
            rmse=(squares / pl.col("entities").sum()).sqrt().round_sig_figs(3),
            failures=pl.col("observed_failures").sum(),
        )
        .filter(
            (pl.col("asset_type") == ALL_TYPES) | (pl.col("failures") >= _FAILURES_TO_JUDGE_A_TYPE)
        )
        .pivot("model", values="rmse")
        .sort(pl.col("asset_type") != ALL_TYPES, "asset_type", "level")
    )
