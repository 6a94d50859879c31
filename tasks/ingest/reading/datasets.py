"""Decides which dataset a table holds: by its source, its names, or its headers."""

from collections.abc import Iterable
from pathlib import PurePosixPath

from schemas.inputs import DATASETS
from schemas.settings.reading import Source
from tasks.ingest.reading.headers import Certainty, meaning_of
from tasks.ingest.reading.refusal import Refusal, quoted, setting
from tasks.ingest.reading.vocabulary import fold, meanings
from tasks.wording import some


def choose_dataset(file: str, sheet: str | None, header: list[str], source: Source) -> str:
    """The source decides, then a name that the headers bear out, then the headers alone."""
    if source.dataset:
        return source.dataset
    found = {dataset: _found(dataset, header, source) for dataset in DATASETS}
    complete = [
        dataset for dataset in DATASETS if not missing_columns(dataset, set(found[dataset]))
    ]
    names = [sheet or "", *reversed(PurePosixPath(file).parts)]
    named = [dataset for name in names if (dataset := dataset_named(name))]
    if fitting := [dataset for dataset in named if dataset in complete]:
        return fitting[0]
    telling = _told_by_headers(complete, found)
    # asset_failures.csv holds failures, but failures.csv with an "Inspection date" no inspections.
    if len(telling) == 1 and (not named or _is_mentioned(telling[0], names)):
        return telling[0]
    if named and telling:
        raise Refusal(
            f"its name says {named[0]}, which needs "
            f"{'; '.join(missing_columns(named[0], set(found[named[0]])))}, but its headers fit "
            f"{' or '.join(telling)}. Rename the file or the column, or {setting('dataset')}."
        )
    if named:
        return named[0]
    begun = _told_by_headers(DATASETS, found)
    if len(begun) == 1:
        return begun[0]
    shown = some([quoted(name, 30) for name in header if name], most=6)
    choices = " or ".join(telling or complete)
    raise Refusal(
        f"its dataset cannot be told from its name or its headers ({shown})"
        f"{f'; it could be {choices}' if choices else ''}. Begin its name with one of "
        f"{', '.join(DATASETS)}, or {setting('dataset')}. If it is no input, take it out of "
        "the inbox."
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
    missing = [c.name for c in table.columns if c.required and c.name not in present]
    if table.either and not any(present.issuperset(group) for group in table.either):
        missing.append(", or ".join(" and ".join(group) for group in table.either))
    return missing


def _is_mentioned(dataset: str, names: list[str]) -> bool:
    words = [word for word, meant in meanings("datasets").items() if meant == dataset]
    return any(word in fold(name) for word in words for name in names)


def _found(dataset: str, header: list[str], source: Source) -> dict[str, Certainty]:
    known = filter(None, (meaning_of(name, dataset) for name in header))
    found = {m.column: m.certainty for m in sorted(known, key=lambda m: m.certainty)}
    return found | dict.fromkeys(source.columns, Certainty.KNOWN)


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
