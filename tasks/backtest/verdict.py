"""Sets the model against the best baseline, and flags a loss."""

import polars as pl

from schemas.results.forecasts import (
    ALL_TYPES,
    BACKTEST_VERDICT,
    BASELINES,
    BETTER,
    LEVEL,
    MODEL,
    WORSE,
)
from tasks.run import Run
from tasks.wording import count, some

# The best of four baselines is known only afterwards, and one type alone would lose to it by
# chance every other year. All assumed.
_TIE, _TIE_FOR_A_TYPE = 0.02, 0.1
_FEWEST_FAILURES = 20
_FEWEST_PLACES = 3
_FEWEST_STATIONS_TO_LEAD = 5


def give_verdict(run: Run, scores: pl.DataFrame) -> None:
    verdicts = judge(scores)
    run.write(BACKTEST_VERDICT, verdicts)
    lost = verdicts.filter(verdict=WORSE)
    if cases := [
        f"{'all types' if row['asset_type'] == ALL_TYPES else row['asset_type']} per "
        f"{row['level']} (RMSE {_against(row)})"
        for row in lost.iter_rows(named=True)
    ]:
        message = (
            f"In the backtest the forecast lost to the best baseline for {some(cases)}. "
            "Treat those forecasts with caution, and see marts.backtest."
        )
        run.flag(
            "model_loses_to_baseline", "warning", lost["best_baseline"][0], message, len(cases)
        )
    row = verdicts.row(by_predicate=pl.col("is_headline"), named=True)
    found = f"RMSE per {row['level']} is {_against(row)}, the best baseline"
    said = found if row["verdict"] else f"no verdict, since {row['why_none']}"
    run.say(f"Backtested {count(row['years'], 'year')}: {said}")


def judge(scores: pl.DataFrame) -> pl.DataFrame:
    """The rows of marts.backtest_verdict. The network's few counts are too few to judge by."""

    def mean(values: pl.Expr, weight: str) -> pl.Expr:
        return (values * pl.col(weight)).sum() / pl.col(weight).sum()

    case = ["level", "asset_type"]
    pooled = (
        scores.filter(pl.col("level") != "network")
        .group_by(*case, "model")
        .agg(
            pl.col("observed_failures", "entities").sum(),
            years=pl.len(),
            places=pl.col("entities").max(),
            rmse=mean(pl.col("rmse") ** 2, "entities").sqrt(),
            calibrated_coverage=mean(pl.col("calibrated_coverage"), "entities").clip(0, 1),
            top_fifth_share=mean(pl.col("top_fifth_share"), "observed_failures").clip(0, 1),
        )
    )
    best = pooled.filter(pl.col("model") != MODEL).sort("rmse", "model")
    best = best.unique(case, keep="first", maintain_order=True)
    best = best.select(*case, best_baseline="model", baseline_rmse="rmse")
    is_total, is_station = pl.col("asset_type") == ALL_TYPES, pl.col("level") == "station"
    tie = pl.when(is_total).then(_TIE).otherwise(_TIE_FOR_A_TYPE)
    has_stations = (is_total & is_station & (pl.col("places") >= _FEWEST_STATIONS_TO_LEAD)).any()
    # Chance alone gives a squared error of the mean count, so a loss small beside that is none.
    noise = pl.max_horizontal(
        pl.col("baseline_rmse") ** 2, pl.col("observed_failures") / pl.col("entities")
    )
    why_none = (
        pl.when(pl.col("observed_failures") < _FEWEST_FAILURES)
        .then(pl.lit(f"fewer than {_FEWEST_FAILURES} failures came in the years tried"))
        .when(pl.col("places") < _FEWEST_PLACES)
        .then(pl.format(f"there are fewer than {_FEWEST_PLACES} {{}}s to compare", "level"))
    )
    return (
        pooled.filter(model=MODEL)
        .join(best, on=case)
        .with_columns(
            is_headline=is_total & (is_station == has_stations),
            why_none=why_none,
            verdict=pl.when(why_none.is_not_null())
            .then(None)
            .when(pl.col("rmse") < (1 - _TIE) * pl.col("baseline_rmse"))
            .then(pl.lit(BETTER))
            .when(
                pl.col("rmse") ** 2 <= pl.col("baseline_rmse") ** 2 + ((1 + tie) ** 2 - 1) * noise
            )
            .then(pl.lit(LEVEL))
            .otherwise(pl.lit(WORSE)),
        )
        .drop("model", "places", "entities")
        .sort(~is_total, "asset_type", "level")
    )


def _against(row: dict[str, object]) -> str:
    name = BASELINES[str(row["best_baseline"])]
    return f"{row['rmse']:.3g} against {row['baseline_rmse']:.3g} by {name}"
