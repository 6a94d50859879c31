"""The summary's paragraphs about the results: the forecast, its backtest and the fitted laws."""

from schemas.results.forecasts import BASELINES, BETTER, LEVEL, WORSE
from tasks.publish.summary.layout import bullet, figure, table
from tasks.wording import count
from warehouse.database import Database, sql_file

_MOST_LISTED = 5
_COMPARED = {BETTER: "better than", LEVEL: "about as good as", WORSE: "WORSE than"}


def describe_forecast(published: Database) -> list[str]:
    network = published.rows(
        "FROM marts.failure_forecast WHERE level = 'network' AND asset_type = '(all)' "
        "AND horizon_days = 365 AND expected_failures IS NOT NULL"
    )
    if not network:
        return []
    expected, low, high = (
        figure(network[0][name]) for name in ("expected_failures", "failures_lo", "failures_hi")
    )
    opening = f"Failures in the next 365 days: {expected} expected, between {low} and {high}"
    return [opening, *_riskiest(published), *_backtest(published)]


def describe_fits(published: Database) -> list[str]:
    """A curve of counts may be a paper's, so it is marked as given."""
    fits = published.rows(sql_file(__file__, "fits"), most=_MOST_LISTED)
    if not fits:
        return []
    rows = [
        (
            fit["cohort"],
            fit["family"],
            fit["unit"],
            "given curve" if fit["dataset"] == "failure_counts" else fit["failures"],
            "not reached in the data" if fit["b10_life"] is None else fit["b10_life"],
        )
        for fit in fits
    ]
    header = ("cohort", "law", "unit", "failures", "10% fail by")
    part = f" ({len(fits)} of {fits[0]['total']:,})" if fits[0]["total"] > len(fits) else ""
    return [f"Fitted lifetimes{part}", *table(header, rows, n_names=3)]


def _riskiest(published: Database) -> list[str]:
    places = published.frame(sql_file(__file__, "riskiest_stations"), most=_MOST_LISTED)
    if len(places) == 1:
        places = published.frame(sql_file(__file__, "riskiest_assets"), most=_MOST_LISTED)
    known = places.select(column for column in places if column.is_not_null().any())
    return table(known.columns, known.rows()) if len(known) else []


def _backtest(published: Database) -> list[str]:
    verdicts = published.rows("FROM marts.backtest_verdict WHERE is_headline")
    if not verdicts:
        return []
    row = verdicts[0]
    if row["verdict"] is None:
        why = row["why_none"].rstrip(".")
        return bullet(f"Backtest: no verdict. {why[:1].upper()}{why[1:]}.")
    return bullet(
        f"Backtest over {count(row['years'], 'year')}: {_COMPARED[row['verdict']]} the best "
        f"baseline, {BASELINES[row['best_baseline']]}. The typical error for each {row['level']} "
        f"was {figure(row['rmse'])} failures, against {figure(row['baseline_rmse'])}."
    )
