"""A rerun of chosen stations, which leaves the results of the others in place."""

import difflib
from collections.abc import Collection, Sequence

from schemas.checking import checked
from schemas.errors import UsageError
from schemas.results import MARTS
from tasks.run import Run
from tasks.wording import some
from warehouse import history
from warehouse.carry_over import keep_other_stations, previous_results
from warehouse.published import has_every_column


def refuse_unknown(stations: Sequence[str], known: Collection[str]) -> None:
    by_folded = {name.casefold(): name for name in sorted(known)}
    for station in stations:
        if station not in known:
            near = difflib.get_close_matches(station.casefold(), by_folded, n=1)
            others = f"The stations are: {some(sorted(known), most=8) or 'none yet'}."
            hint = f'Did you mean "{by_folded[near[0]]}"?' if near else others
            raise UsageError(f'There is no station "{station}". {hint}')


def check_stations(run: Run, stations: Sequence[str]) -> None:
    """Refuse a rerun that cannot be published, before anything is computed for it."""
    known = run.store.frame(
        """
        SELECT coalesce(station, '(no station)') AS station FROM core.assets
        UNION SELECT station FROM history.intervals WHERE replaced_on IS NULL
        """
    )
    refuse_unknown(stations, set(known["station"]))
    current = history.current_day(run.store)
    if current and current > run.as_of:
        raise UsageError(
            f"The other stations' results are as of {current}, later than {run.as_of}. "
            "Give that day or a later one, or run without --station."
        )


def keep_others(run: Run, stations: Sequence[str]) -> None:
    if not run.workspace.published_file.exists():
        run.say("Nothing was published before, so every station is published")
        return
    with previous_results(run.store, run.workspace):
        if not has_every_column(run.store, "previous"):
            run.say("An earlier release published the last results, so every station is published")
            return
        keep_other_stations(run.store, stations)
    for table in MARTS:
        checked(table, run.store.frame(f"FROM {table.full_name}"))
    run.flag(
        "station_rerun",
        "info",
        None,
        f"Only {some(stations)} got new results. Other stations, network totals, the schedule, "
        "renewal projects and fitted laws are older, as each row's run_id and as_of show.",
    )
