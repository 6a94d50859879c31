"""Everything that the published file says about one asset."""

from dataclasses import dataclass
from typing import Any

from schemas.errors import UsageError
from warehouse.database import Database, sql_file

Row = dict[str, Any]


@dataclass(frozen=True)
class Dossier:
    """A table with no row for the asset gives an empty one."""

    status: Row
    logged: Row
    fit: Row
    forecast: Row
    loads: list[Row]
    interval: Row
    parts: list[Row]
    budget: Row
    renewal: Row


def read_dossier(published: Database, asset_id: str) -> Dossier:
    def first(sql: str, **values: Any) -> Row:
        return next(iter(published.rows(sql, asset_id=asset_id, **values)), {})

    def own(table: str) -> Row:
        return first(f"FROM marts.{table} WHERE asset_id = $asset_id")

    if not (status := own("asset_status")):
        raise UsageError(_unknown(published, asset_id))
    return Dossier(
        status,
        first(sql_file(__file__, "logged_failures")),
        first(
            "FROM marts.lifetime_fits WHERE cohort = $cohort "
            "AND dataset = 'assets' AND is_selected",
            cohort=status["cohort"],
        ),
        # An assembly's row with its parts comes before its own.
        first(
            "FROM marts.failure_forecast WHERE entity_id = $asset_id AND horizon_days = 365 "
            "AND level NOT IN ('station', 'network') ORDER BY level = 'asset'"
        ),
        published.rows(
            "FROM marts.axle_load_impact WHERE asset_id = $asset_id ORDER BY scenario, axle_load_t",
            asset_id=asset_id,
        ),
        own("inspection_intervals"),
        published.rows(
            "SELECT asset_id, interval_days, due_on FROM marts.asset_status "
            "JOIN marts.inspection_intervals USING (asset_id) "
            "LEFT JOIN marts.renewal_plan USING (asset_id) "
            "WHERE parent_id = $asset_id ORDER BY interval_days, asset_id",
            asset_id=asset_id,
        ),
        own("inspection_budget"),
        own("renewal_plan"),
    )


def _unknown(published: Database, asset_id: str) -> str:
    nearest = published.rows(sql_file(__file__, "nearest_ids"), asset_id=asset_id)
    if not nearest:
        return "The published results have no assets. Put an assets file in the inbox, and run."
    first, *others = (f'"{row["asset_id"]}"' for row in nearest)
    if nearest[0]["is_look_alike"]:
        others = []
        first += ", which differs in case, spaces or look-alike Cyrillic letters"
    also = f" Also near: {', '.join(others)}." if others else ""
    return f'The published results have no asset "{asset_id}". Did you mean {first}?{also}'
