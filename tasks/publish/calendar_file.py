"""The schedule as an iCalendar file (RFC 5545), with one all-day event for each run."""

from pathlib import Path

import polars as pl

from tasks.sentences import figure
from warehouse.database import Database

_OPENING = "BEGIN:VCALENDAR\r\nVERSION:2.0\r\nPRODID:-//railcast//schedule//EN\r\n"
_CLOSING = "END:VCALENDAR\r\n"
# A line may have 75 bytes: the folding space, and so many characters of one byte or of up to four.
_PIECE = r"[[:ascii:]]{19,74}|.{1,18}"


def write_calendar(results: Database, path: Path) -> None:
    """Only where there is a schedule."""
    schedule = results.frame(
        "FROM marts.inspection_schedule ORDER BY planned_on, track_id, km_from"
    )
    if len(schedule):
        path.write_bytes(calendar_of(schedule))


def calendar_of(schedule: pl.DataFrame) -> bytes:
    """A run keeps its UID from night to night, so that importing again makes no second event."""
    day, track = pl.col("planned_on"), _text(pl.col("track_id"))
    start, end = (figure(pl.col(name).round(3), 12) for name in ("km_from", "km_to"))
    lines = (
        pl.format("UID:{}/{}/{}@railcast", _stamp(day), track, start),
        pl.format("DTSTAMP:{}T000000Z", _stamp(pl.col("as_of"))),
        pl.format("DTSTART;VALUE=DATE:{}", _stamp(day)),
        pl.format("SUMMARY:Rail test {} km {} to {}", track, start, end),
        pl.format("LOCATION:{}", _text(pl.col("station"))),
        pl.format("DESCRIPTION:{}", _text(pl.col("reason"))),
    )
    event = pl.concat_str(
        pl.lit("BEGIN:VEVENT"), *map(_folded, lines), pl.lit("END:VEVENT\r\n"), separator="\r\n"
    )
    return f"{_OPENING}{schedule.select(event.str.join()).item()}{_CLOSING}".encode()


def _stamp(day: pl.Expr) -> pl.Expr:
    return day.cast(pl.String).str.replace_all("-", "", literal=True)


def _text(value: pl.Expr) -> pl.Expr:
    escaped = value.str.replace_many(["\\", ";", ",", "\n"], ["\\\\", "\\;", "\\,", "\\n"])
    return escaped.str.replace_all(r"[[:cntrl:]]", " ")


def _folded(line: pl.Expr) -> pl.Expr:
    too_long = pl.when(line.str.len_bytes() > 75).then(line)
    folded = too_long.str.replace_all(_PIECE, "$0\r\n ")
    return folded.str.strip_suffix("\r\n ").fill_null(line)
