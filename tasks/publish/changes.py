"""Compares the draft with a day of the history."""

from datetime import date

import polars as pl

from schemas.results.history import CHANGES
from tasks.run import Run
from tasks.wording import count
from warehouse.database import sql_file
from warehouse.history import last_published_day


def write_changes(run: Run, since: date | None) -> None:
    if since:
        changes = [
            run.store.frame(
                f"FROM ({sql_file(__file__, name)}) ORDER BY change, entity_id", since=since
            )
            for name in ("interval_changes", "forecast_changes")
        ]
        run.write(CHANGES, pl.concat(changes, how="diagonal_relaxed"))


def shortened_since(run: Run, since: date | None) -> pl.DataFrame:
    """The sharpest cut first."""
    if not since:
        return pl.DataFrame()
    return run.store.frame(
        f"""
        SELECT entity_id AS asset_id, station, previous_interval_days, interval_days, reason
        FROM ({sql_file(__file__, "interval_changes")})
        WHERE change = 'interval_shortened'
        ORDER BY interval_days / previous_interval_days, asset_id
        """,
        since=since,
    )


def compare_with_current(run: Run) -> str:
    """A scenario's effect, in a sentence."""
    since = last_published_day(run.store, run.as_of)
    if not since:
        return "There are no published results to compare with."
    total = "level = 'network' AND asset_type = '(all)' AND horizon_days = 365"
    before = run.store.value(
        f"SELECT expected_failures FROM history.forecasts WHERE {total} AND as_of = $since",
        since=since,
    )
    after = run.store.value(f"SELECT expected_failures FROM marts.failure_forecast WHERE {total}")
    effects = [count(shortened_since(run, since).height, "shorter inspection interval")]
    if before is not None and after is not None:
        effects.append(f"{after:,.1f} failures expected in a year instead of {before:,.1f}")
    return f"Against the results as of {since}: {', and '.join(effects)}."
