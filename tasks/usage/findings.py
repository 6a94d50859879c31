"""What measuring usage had to assume or leave out."""

from datetime import timedelta

from schemas.errors import RailcastError
from tasks.history import History
from tasks.run import Run
from tasks.usage.observation import Log
from tasks.wording import some
from warehouse.database import sql_file

_CHECKS = ("tonnage_cover", "usage", "observation", "register")


def require_a_row(run: Run) -> None:
    """Results from nothing would pass for a railway with no failures."""
    causes = run.store.frame(sql_file(__file__, "checks/nothing_used"))["cause"].to_list()
    if causes:
        raise RailcastError(
            f"No row of any file could be used, so nothing was published. {some(causes, most=2)}\n"
            f"To see how a file is read: railcast check FILE --workspace {run.workspace.root}"
        )


def flag_findings(run: Run, history: History, log: Log) -> None:
    assets = history.assets.select("asset_id", "asset_type", "unit", "^is_.*$")
    for name in _CHECKS:
        run.check(sql_file(__file__, f"checks/{name}"), log_start=log.start, assets=assets)
    for gap in log.silences.drop_nulls("expected_failures").iter_rows(named=True):
        whose = gap["asset_type"] or gap["station"]
        expected, day = round(gap["expected_failures"]), timedelta(days=1)
        if not whose and gap["to_on"] == run.as_of:
            message = (
                f"The failure log stops on {gap['from_on'] - day}. The time since then is treated "
                "as unobserved, not as free of failures. Load the newer records, or run with "
                "--as-of."
            )
            run.flag("stale_feed", "serious", "failures", message)
        elif not whose and gap["is_late_start"]:
            message = (
                f"The failure log is taken to start on {gap['to_on'] + day}, since it is all but "
                f"silent from {gap['from_on']} until then. If it covers that time, set "
                "usage.log_start."
            )
            run.flag("log_start", "serious", "failures", message, expected)
        else:
            message = (
                f"The failure log{f' of {whose}' if whose else ''} is silent from {gap['from_on']} "
                f"to {gap['to_on']}, when about {expected:,} failures were due. That time is "
                "treated as unobserved. Load its records, or if nothing did fail, say so in "
                "[[usage.log_periods]]."
            )
            run.flag("log_silence", "serious", whose or "failures", message, expected)
