"""The summary's paragraphs about the results: the forecast, what to do, and the fitted laws."""

from tasks.publish.summary.layout import bullet, figure, table
from tasks.wording import count
from warehouse.database import Database

_MOST_LISTED = 5


def describe_forecast(published: Database) -> list[str]:
    network = published.rows(
        "FROM marts.failure_forecast WHERE level = 'network' AND asset_type = '(all)' "
        "AND horizon_days = 365 AND expected_failures IS NOT NULL"
    )
    if not network:
        return []
    stations = published.frame(
        """
        SELECT
            station, expected_failures, format('{:,.0f} to {:,.0f}', failures_lo, failures_hi),
            failures_last_year, overdue_inspections, renewals_due
        FROM marts.station_summary WHERE risk_rank <= $most ORDER BY risk_rank
        """,
        most=_MOST_LISTED,
    ).rows()
    expected, low, high = (
        figure(network[0][name]) for name in ("expected_failures", "failures_lo", "failures_hi")
    )
    header = ("riskiest stations", "expected", "bounds", "last year", "overdue", "renewals")
    opening = f"Failures in the next 365 days: {expected} expected, between {low} and {high}"
    return [opening, *(table(header, stations) if stations else ())]


def describe_actions(published: Database) -> list[str]:
    (total,) = published.rows(
        """
        SELECT
            count(*) AS assets, count(is_overdue) AS on_record,
            count(*) FILTER (is_overdue) AS overdue,
            count(*) FILTER (interval_days < base_interval_days) AS shortened,
            count(*) FILTER (is_target_missed) AS missed
        FROM marts.inspection_intervals
        SEMI JOIN (FROM marts.asset_status WHERE parent_id IS NULL) USING (asset_id)
        """
    )
    if not total["assets"]:
        return []
    renewals = published.value("SELECT coalesce(sum(renewals_due), 0) FROM marts.station_summary")
    actions = [
        f"{count(total['overdue'], 'inspection')} overdue"
        if total["on_record"]
        else "No inspections are on record, so none can be called overdue",
        f"{count(total['shortened'], 'interval')} shorter than the base, of {total['assets']:,}",
        f"{count(renewals, 'renewal')} due within a year",
    ]
    if total["missed"]:
        missed = count(total["missed"], "asset")
        actions.append(
            f"{missed} over the target of service failures even at the shortest interval"
        )
    return ["To do", *(line for action in actions for line in bullet(action))]


def describe_fits(published: Database) -> list[str]:
    fits = published.frame(
        """
        SELECT cohort, family, unit, round(n_failures), b10_life, count(*) OVER () AS total
        FROM marts.lifetime_fits WHERE is_selected AND evidence = 'own_data'
        ORDER BY n_failures DESC, cohort LIMIT $most
        """,
        most=_MOST_LISTED,
    )
    if fits.is_empty():
        return []
    header = ("cohort", "law", "unit", "failures", "10% fail by")
    part = f" ({len(fits)} of {fits['total'][0]:,})" if fits["total"][0] > len(fits) else ""
    return [f"Fitted lifetimes{part}", *table(header, fits.drop("total").rows(), n_names=3)]
