"""Rebuilds `core` from `raw`: one row per fact, each matched to its asset."""

from collections.abc import Iterator
from datetime import date, timedelta

from schemas.asset_types import NEVER_ON_TRACK, TURNOUT_ELEMENTS
from schemas.inputs import DATASETS
from schemas.settings.usage import UsageSettings
from warehouse import implied_register
from warehouse.database import Database, sql_file
from warehouse.spellings import look_of, unify_logged_stations

_NEED_ASSETS = ("failures", "mileage", "inspections", "renewals")
# A later export may add the stage, repair or station to a failure that it otherwise repeats.
_SAME_FAILURE = (
    "failed_on, asset_id, track_id, km, defect_code, found_by, "
    "if(asset_id IS NULL AND (track_id IS NULL OR km IS NULL), "
    f"[{look_of('station')}, asset_type], NULL)"
)
# Which rows have a key, where not all do.
_KEYED = {"failures": "failure_id IS NOT NULL", "tonnage": "NOT is_summed", "life_data": "false"}
# A new row can supersede only rows that share this with it, so a night's file disturbs few.
_RIVALS_SHARE = {
    "failures": "coalesce(failure_id, failed_on::TEXT)",
    "tonnage": "period_start",
    "inspections": "inspected_on",
    "mileage": "read_on",
}
_AXLE_DAYS_AT_ONCE = 366


def rebuild_pending(store: Database, settings: UsageSettings | None = None) -> None:
    """Rebuild the datasets that changed, each whole or not at all.

    With no settings, the log implies assets as it did the last time.
    """
    if settings:
        implied_register.follow(store, settings)
    for dataset in DATASETS:
        if store.value("SELECT count(*) FROM core.pending WHERE dataset = $name", name=dataset):
            with store.transaction():
                store.execute(sql_file(__file__, "core/begin"))
                _rebuild(store, dataset)
                weight = "n_rows" if dataset == "axle_loads" else "1"
                account = sql_file(__file__, "core/account").format(dataset=dataset, weight=weight)
                store.execute(account, dataset=dataset)


def _rebuild(store: Database, dataset: str) -> None:
    if dataset == "axle_loads":
        for first, last in _changed_axle_days(store):
            store.execute(sql_file(__file__, "core/axle_loads"), first=first, last=last)
        return
    if dataset == "failures":
        implied_register.clear(store)
    store.execute(_clearing(store, dataset))
    key, keyed = ", ".join(DATASETS[dataset].key) or "failure_id", _KEYED.get(dataset, "true")
    if keyed != "false":
        store.execute(sql_file(__file__, "core/outranked").format(key=key, keyed=keyed))
    if dataset == "tonnage":
        store.execute(sql_file(__file__, "core/tonnage"))
        return
    store.execute(_newest_rows(dataset))
    if dataset == "failures":
        _place_failures(store)
    if dataset == "assets":
        store.execute(sql_file(__file__, "core/assets"))
        store.execute("INSERT INTO core.pending (dataset) SELECT unnest($d)", d=list(_NEED_ASSETS))
    elif dataset in _NEED_ASSETS:
        matching = sql_file(__file__, "core/of_known_assets")
        store.execute(
            matching.format(dataset=dataset, count="count" if dataset == "failures" else "NULL")
        )
    else:
        store.execute(f"INSERT INTO core.{dataset} BY NAME FROM newest")


def _place_failures(store: Database) -> None:
    store.execute(
        "INSERT INTO newest FROM changed ANTI JOIN outranked USING (load_id, line, item) "
        "WHERE failure_id IS NOT NULL"
    )
    unify_logged_stations(store)
    store.execute(
        sql_file(__file__, "core/failures"),
        never_on_track=list(NEVER_ON_TRACK),
        elements=list(TURNOUT_ELEMENTS),
    )
    implied_register.add(store)
    store.execute(sql_file(__file__, "core/off_the_register"))


def _clearing(store: Database, dataset: str) -> str:
    """SQL that empties what must be rebuilt, and names the rows to rebuild it from: `changed`."""
    is_only_added_to = store.value(
        "SELECT bool_and(status IS NOT DISTINCT FROM 'loaded') FROM core.pending "
        "LEFT JOIN ops.files USING (load_id) WHERE pending.dataset = $dataset",
        dataset=dataset,
    )
    is_built = store.value(f"SELECT EXISTS (FROM core.{dataset})")
    if dataset in _RIVALS_SHARE and is_only_added_to and is_built:
        return sql_file(__file__, "core/clear_rivals").format(
            dataset=dataset, shared=_RIVALS_SHARE[dataset]
        )
    return sql_file(__file__, "core/clear_all").format(dataset=dataset)


def _newest_rows(dataset: str) -> str:
    table = DATASETS[dataset]
    if table.key:
        return sql_file(__file__, "core/newest_by_key")
    is_failures = dataset == "failures"
    return sql_file(__file__, "core/newest_without_key").format(
        fact=_SAME_FAILURE if is_failures else ", ".join(f'"{name}"' for name in table.names),
        keyed=_KEYED[dataset],
    )


def _changed_axle_days(store: Database) -> Iterator[tuple[date, date]]:
    """Ranges that cover each changed day once, short enough to group in memory."""
    done = date.min
    for change in store.rows(
        "SELECT first_day, last_day FROM core.pending "
        "WHERE dataset = 'axle_loads' AND first_day IS NOT NULL ORDER BY first_day"
    ):
        while done < change["last_day"]:
            first = max(change["first_day"], done + timedelta(days=1))
            done = min(change["last_day"], first + timedelta(days=_AXLE_DAYS_AT_ONCE - 1))
            yield first, done
