"""Everything that the published file says about each asset."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl

from warehouse.database import Database, sql_file

Row = dict[str, Any]


@dataclass(frozen=True)
class Dossier:
    """A table with no row for the asset gives an empty one."""

    status: Row
    logged: Row
    fit: Row
    factors: list[Row]
    season: Row
    forecast: Row
    mix: list[Row]
    loads: list[Row]
    interval: Row
    recent_breaks: Row
    next_run: Row
    parts: list[Row]
    budget: Row
    costs: Row
    renewal: Row
    project: Row


def read_dossiers(published: Database, asset_ids: Sequence[str]) -> Iterator[Dossier]:
    """One for each id that is known, in one query for each table."""
    wanted = pl.DataFrame({"asset_id": asset_ids}, {"asset_id": pl.String})

    def by(key: str, sql: str) -> dict[str, list[Row]]:
        found = defaultdict(list)
        for row in published.rows(sql, wanted=wanted):
            found[row[key]].append(row)
        return found

    def own(table: str, rest: str = "") -> dict[str, list[Row]]:
        return by("asset_id", f"FROM marts.{table} SEMI JOIN wanted USING (asset_id) {rest}")

    fits = by("cohort", "FROM marts.lifetime_fits WHERE dataset = 'assets' AND is_selected")
    factors = by("asset_type", "SELECT DISTINCT asset_type, factor FROM marts.risk_factors")
    seasons = by("asset_type", "FROM marts.seasons WHERE factor_lo > 1 ORDER BY factor DESC, month")
    single = {
        "logged": by("asset_id", sql_file(__file__, "logged_failures")),
        # An assembly's row with its parts comes before its own.
        "forecast": by(
            "entity_id",
            "FROM marts.failure_forecast WHERE entity_id IN (FROM wanted) AND horizon_days = 365 "
            "AND level NOT IN ('station', 'network') ORDER BY level = 'asset'",
        ),
        "interval": own("inspection_intervals"),
        "recent_breaks": own("recent_breaks"),
        "next_run": by("asset_id", sql_file(__file__, "next_run")),
        "budget": own("inspection_budget"),
        "costs": own("cost_plan"),
        "renewal": own("renewal_plan"),
        "project": by(
            "asset_id",
            "SELECT asset_id, project.* FROM marts.renewal_plan SEMI JOIN wanted USING (asset_id) "
            "JOIN marts.renewal_projects AS project USING (project_id)",
        ),
    }
    mixes = own("defect_mix", "WHERE share >= 0.1 ORDER BY share DESC, defect_family")
    loads = own("axle_load_impact", "ORDER BY scenario, axle_load_t")
    parts = by(
        "parent_id",
        "SELECT parent_id, asset_id, interval_days, due_on FROM marts.asset_status "
        "JOIN marts.inspection_intervals USING (asset_id) "
        "LEFT JOIN marts.renewal_plan USING (asset_id) "
        "WHERE parent_id IN (FROM wanted) ORDER BY interval_days, asset_id",
    )
    for asset_id, (status,) in own("asset_status", "ORDER BY asset_id").items():
        yield Dossier(
            status=status,
            fit=_first(fits[status["cohort"]]),
            factors=factors[status["asset_type"]],
            season=_first(seasons[status["asset_type"]]),
            mix=mixes[asset_id],
            loads=loads[asset_id],
            parts=parts[asset_id],
            **{name: _first(rows[asset_id]) for name, rows in single.items()},
        )


def _first(rows: list[Row]) -> Row:
    return rows[0] if rows else {}
