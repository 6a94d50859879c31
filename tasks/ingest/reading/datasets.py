"""Decides which dataset a table holds: by its source, its names, or its headers."""

from collections.abc import Iterable
from pathlib import PurePosixPath

from schemas.inputs import DATASETS
from schemas.settings.reading import Source
from tasks.ingest.reading.by_content import column_by_content
from tasks.ingest.reading.headers import Certainty, columns_of, meaning_of
from tasks.ingest.reading.periods import periods_in
from tasks.ingest.reading.refusal import Refusal, quoted, setting
from tasks.ingest.reading.vocabulary import fold, meanings
from tasks.ingest.reading.wide import VALUE_COLUMNS, find_wide, names_value
from tasks.wording import some


def choose_dataset(file: str, sheet: str | None, header: list[str], source: Source) -> str:
    """The source decides, then a name that the headers bear out, then the headers alone."""
    if source.dataset:
        return source.dataset
    found = {dataset: _found(dataset, header, source) for dataset in DATASETS}
    complete = [
        dataset for dataset in DATASETS if not missing_columns(dataset, set(found[dataset]))
    ]
    by_period = _by_period(header, source, found)
    names = [sheet or "", *reversed(PurePosixPath(file).parts)]
    named = [dataset for name in names if (dataset := dataset_named(name))]
    if fitting := [dataset for dataset in named if dataset in (*complete, *by_period)]:
        return fitting[0]
    telling = _told_by_headers(complete, found)
    # asset_failures.csv holds failures, but failures.csv with an "Inspection date" no inspections.
    if len(telling) == 1 and (not named or _is_mentioned(telling[0], names)):
        return telling[0]
    # Nothing in a table of years says whether it counts failures or tonnes, but its name may.
    counted = [d for d, is_said in by_period.items() if is_said or _is_mentioned(d, names)]
    if len(counted) == 1 and not telling:
        return counted[0]
    if named and telling:
        raise Refusal(
            f"its name says {named[0]}, which needs "
            f"{'; '.join(missing_columns(named[0], set(found[named[0]])))}, but its headers fit "
            f"{' or '.join(telling)}. Rename the file or the column, or {setting('dataset')}."
        )
    if named:
        # A curve of failure_counts has no years, but a table of that name with years has failures.
        is_by_period = named[0] == "failure_counts" and len(periods_in(header)) > 1
        return "failures" if is_by_period else named[0]
    begun = _told_by_headers(DATASETS, found)
    if len(begun) == 1:
        return begun[0]
    shown = some([quoted(name, 30) for name in header if name], most=6)
    choices = " or ".join(telling or complete or by_period)
    raise Refusal(
        f"its dataset cannot be told from its name or its headers ({shown})"
        f"{f'; it could be {choices}' if choices else ''}. Begin its name with one of "
        f"{', '.join(DATASETS)}, or {setting('dataset')}; railcast check writes such an entry. "
        "If it is no input, take it out of the inbox."
    )


def dataset_named(name: str) -> str | None:
    """The dataset whose name begins this one, after any date or number."""
    start = fold(name).lstrip("0123456789")
    words = [word for word in meanings("datasets") if start.startswith(word)]
    return meanings("datasets")[max(words, key=len)] if words else None


def missing_columns(dataset: str, present: set[str]) -> list[str]:
    table = DATASETS[dataset]
    present = present | {"gross_mt"} if "annual_gross_mt" in present else present
    # A month may carry its year: 2024-03.
    present = present | {"year"} if "month" in present else present
    if "year" in present and dataset != "tonnage":
        present = present | {"failed_on", "read_on"}
    missing = [c.name for c in table.columns if c.required and c.name not in present]
    if table.either and not any(present.issuperset(group) for group in table.either):
        missing.append(", or ".join(" and ".join(group) for group in table.either))
    return missing


def _by_period(
    header: list[str], source: Source, found: dict[str, dict[str, Certainty]]
) -> dict[str, bool]:
    """The datasets that a table by period could be, and whether its headers say so."""
    fitting = {}
    has_count = "count" in found["failures"] or any(
        column_by_content(h, "failures") for h in header
    )
    for dataset, column in VALUE_COLUMNS.items():
        if missing_columns(dataset, {*found[dataset], column, "year"}):
            continue
        if wide := find_wide(dataset, header, source):
            fitting[dataset] = names_value(wide.label, dataset) or column in source.columns
        elif dataset == "failures" and has_count and found["tonnage"].keys() & {"year", "month"}:
            fitting[dataset] = False
    return fitting


def _is_mentioned(dataset: str, names: list[str]) -> bool:
    words = [word for word, meant in meanings("datasets").items() if meant == dataset]
    return any(word in fold(name) for word in words for name in names)


def _found(dataset: str, header: list[str], source: Source) -> dict[str, Certainty]:
    known = filter(None, (meaning_of(name, dataset) for name in header))
    found = {m.column: m.certainty for m in sorted(known, key=lambda m: m.certainty)}
    given = {*source.columns, *source.sql}
    return found | dict.fromkeys(given & set(columns_of(dataset)), Certainty.KNOWN)


def _told_by_headers(datasets: Iterable[str], found: dict[str, dict[str, Certainty]]) -> list[str]:
    told = [dataset for dataset in datasets if _has_own_column(dataset, found[dataset])]
    # A log may give the type of what failed, and a register the day of the last renewal.
    if "failures" in told and found["assets"].keys().isdisjoint(("installed_on", "parent_id")):
        told = [dataset for dataset in told if dataset != "assets"]
    return [dataset for dataset in told if dataset != "renewals"] or told


def _has_own_column(dataset: str, found: dict[str, Certainty]) -> bool:
    """Whether a header names a column that only this dataset has. "Date" could be any date."""
    elsewhere = {c.name for name, t in DATASETS.items() if name != dataset for c in t.columns}
    own = {c.name for c in DATASETS[dataset].columns if c.required} | {"annual_gross_mt"}
    own = (own | {"defect_code", "failure_id"}) - (elsewhere - {"asset_type"})
    return any(found[column] > Certainty.LOOSE for column in found.keys() & own)
