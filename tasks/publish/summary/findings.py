"""The summary's paragraphs of findings. Those of one kind share a line."""

from typing import Any

from schemas.findings import FINDINGS
from tasks.publish.summary.layout import bullet
from tasks.wording import count, some
from warehouse.database import Database, sql_file

# These are about the track and the crews, not the data, and each has a place of its own.
RECENT_BREAKS, SCHEDULE_SHORTFALL = NOT_ABOUT_DATA = ("recent_breaks", "schedule_shortfall")

_MOST_KINDS = 8
_MOST_STRETCHES = 5
# Warnings that change how the results are to be read.
_ALWAYS_SHOWN = ["file_waiting", "delay_not_calibrated", "law_rejected", "model_loses_to_baseline"]


def messages_of(published: Database, check_name: str) -> list[str]:
    """The weightiest first."""
    return published.frame(
        "SELECT message FROM ops.data_quality WHERE check_name = $name "
        "ORDER BY affected DESC, subject, message",
        name=check_name,
    )["message"].to_list()


def describe_recent_breaks(published: Database) -> list[str]:
    """Each stretch has a line of its own, since someone must go there."""
    messages = messages_of(published, RECENT_BREAKS)
    lines = [line for message in messages[:_MOST_STRETCHES] for line in bullet(message)]
    if (others := len(messages) - _MOST_STRETCHES) > 0:
        lines += bullet(f"{others:,} more: see the report, or marts.recent_breaks.")
    return ["RECENT BREAKS", *lines] if lines else []


def describe_findings(published: Database, run_id: str, with_warnings: bool) -> list[str]:
    """What was assumed in reading a file is shown by the run that loads it."""
    kinds = published.rows(
        sql_file(__file__, "kinds_of_finding"),
        always=_ALWAYS_SHOWN,
        elsewhere=list(NOT_ABOUT_DATA),
        run_id=run_id,
        with_warnings=with_warnings,
    )
    shown = [kind for kind in kinds if kind["is_shown"]][
        : _MOST_KINDS * (5 if with_warnings else 1)
    ]
    lines = [line for kind in shown for line in bullet(_one_line(kind))]
    if others := sum(kind["findings"] for kind in kinds[len(shown) :]):
        noun = "more finding" if lines else "warning"
        where = "ops.data_quality" if with_warnings else "railcast status, or ops.data_quality"
        lines += bullet(f"{count(others, noun)}: see {where}.")
    return ["Needs attention", *lines] if lines else []


def _one_line(kind: dict[str, Any]) -> str:
    """The weightiest finding in full, and where the others are."""
    message = kind["message"]
    sentences = [message]
    # A message of one sentence says what is wrong, but not what to do.
    if ". " not in message and (entry := FINDINGS.get(kind["check_name"])):
        sentences += [] if entry.remedy.startswith("None") else [entry.remedy.replace("`", "")]
    if others := kind["findings"] - 1:
        places = [subject for subject in kind["subjects"] or () if subject != kind["subject"]]
        where = f": {some(places)}" if places else ""
        sentences.append(f"({others:,} more like it{where}.)")
    return " ".join(sentences)
