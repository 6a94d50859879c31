"""The columns that a file lacks, and the unknown headers that may stand for them."""

import difflib
from collections import Counter

from schemas.settings.reading import Source
from schemas.units import UNITS
from tasks.ingest.reading.datasets import missing_columns
from tasks.ingest.reading.headers import columns_of, known_headers
from tasks.ingest.reading.periods import periods_in
from tasks.ingest.reading.refusal import Refusal, list_headers, quoted, setting
from tasks.ingest.reading.vocabulary import fold, hinted_by
from tasks.ingest.reading.wide import VALUE_COLUMNS, find_wide, use_star

_NEAR = 0.8
# Without these a row counts for a year, or for one: far out, and yet it would look right.
NEVER_ASSUMED = ("month", "quarter", "axles", "count", "channels")


def likely_headers(dataset: str, unused: list[str], settled: set[str]) -> dict[str, str]:
    """For each column that is not settled, a header that is nearly its own or has a word of it."""
    lacking = set(columns_of(dataset)) - settled
    if dataset == "failures" and settled & {"asset_id", "km"}:
        lacking -= {"station", "asset_type"}
    if dataset == "failures" and "station" in settled and not settled & {"track_id", "km"}:
        lacking -= {"km"}
    if settled & {"year", "month"}:
        lacking -= {"failed_on", "read_on"}
    if "period_start" in settled:
        lacking -= {"year", "month", "quarter"}
    if settled & {"month", "quarter"}:
        lacking -= {"month", "quarter"}
    wanted = {w: m.column for w, m in known_headers(dataset).items() if m.column in lacking}
    hinted: dict[str, str] = {}
    misspelt: dict[str, str] = {}
    for name in reversed(unused):
        near = difflib.get_close_matches(fold(name)[:100], wanted, n=1, cutoff=_NEAR)
        if near and len(near[0]) > 3:
            misspelt[wanted[near[0]].removeprefix("annual_")] = name
        else:
            hinted |= dict.fromkeys(sorted(hinted_by(name, "hints")), name)
    return {column: name for column, name in (hinted | misspelt).items() if column in lacking}


def require_columns(
    dataset: str, present: set[str], header: list[str], likely: dict[str, str]
) -> None:
    if missing := missing_columns(dataset, present):
        _refuse_unknown_series(dataset, header)
        first = missing[0].replace(",", " ").split()
        column = next((name for name in first if name in likely), first[0])
        hint = f" Is it {quoted(likely[column])}?" if column in likely else ""
        raise Refusal(
            f"a required column of {dataset} is missing: {'; '.join(missing)}.{hint} "
            f"Its headers are {list_headers(header)}. Add or rename the column, or "
            f"{use_header(column, likely.get(column, 'HEADER'))}."
        )
    # A mere likeness is no ground: "axle" numbers the axles, and does not count them.
    # A log counts much besides its failures, such as delayed trains, so there a warning must do.
    asked = () if dataset == "failures" else NEVER_ASSUMED
    hinted = (name for name in asked if name in hinted_by(likely.get(name, ""), "hints"))
    if unsure := next(hinted, None):
        cause = (
            "mean that a row covers less than its year. If so, give month, quarter, or "
            "period_start and period_end"
            if unsure == "month"
            else f"be {unsure}. If so, {use_header(unsure, likely[unsure])}"
        )
        raise Refusal(
            f"the unknown header {quoted(likely[unsure])} may {cause}. If not, set "
            f'columns = {{ {unsure} = "" }} for the file.'
        )


def _refuse_unknown_series(dataset: str, header: list[str]) -> None:
    periods = periods_in(header) if dataset in VALUE_COLUMNS else {}
    labels = Counter(period.label for period in periods.values())
    if labels and not find_wide(dataset, header, Source(files="*")):
        (label, n), column = labels.most_common(1)[0], VALUE_COLUMNS[dataset]
        if n > 1:
            unit = ", with units if they are not its own" if column in UNITS else ""
            raise Refusal(
                f"it has a column for each period, but {quoted(label)} is not known. If they hold "
                f"{column}, {use_star(column, label)}{unit}."
            )


def use_header(column: str, name: str) -> str:
    return setting(f'columns = {{ {column} = "{{{name}}}" }}')
