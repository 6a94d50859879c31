"""Writes the reference pages from the declarations of schemas/ and the steps. Run: make docs"""

from collections.abc import Iterable, Iterator
from inspect import getdoc
from itertools import groupby
from pathlib import Path

from flows.graph import STEPS
from schemas.findings import FINDINGS
from schemas.inputs import DATASETS
from schemas.ops import TABLES as OPS_TABLES
from schemas.results import MARTS
from schemas.settings.catalogue import Group, groups
from schemas.table import Column, Table
from tasks.declaration import Declared, Step, name_of

_NOTICE = "<!-- Generated from the declarations by `make docs`. -->\n"

_INPUTS = """\
# Inputs

Each dataset is optional. [Files](files.md) says how they are read, and
[Loading](loading.md) what happens when they change. **Bold** columns are required.
Identifiers and defect codes are always text. Mt is million metric gross tonnes.
A row that breaks a rule goes to `ops.rejected_rows`, and the rest load.
"""

_OUTPUTS = """\
# Outputs

The tables of `published/railcast.duckdb` and `published/parquet/`. Each exists even when empty,
and holds NULL, never NaN or infinity, where there is no figure. **Bold** columns are its key.
`_lo` and `_hi` are two-sided bounds at the level `confidence`, 90% by default. Every table has
`run_id`, the run that wrote the row, and `as_of`, the last day that the run counted as observed.
"""

_SETTINGS = """\
# Settings

`railcast.toml` lies in the workspace, and is optional. `railcast init` writes one with all of this
as comments. An unknown key is an error that suggests the nearest known one. Each default that
bears on a result names its source, or is marked as assumed: replace those with your railway's.
"""

_FINDINGS = """\
# Findings

What a run can say about your data and its own results. Each is a row of `ops.data_quality`, with a
severity and a message that names the place. The summary shows the serious ones, `railcast status`
the warnings too, and the report all of them.
"""

_STEPS = """\
# Steps

Each step declares what it reads and writes. This page, the order of a run, and the links and assets
in Prefect all come from that. An arrow is left out where others already imply it. Names with a
capital are [handed over in memory](architecture.md#steps).
"""


def pages() -> dict[str, str]:
    results = (*MARTS, *OPS_TABLES)
    contents = _table(("Table", "One row is"), ((_link(t), t.comment) for t in results))
    return {
        "inputs.md": "\n".join([_NOTICE, _INPUTS, *map(_dataset, DATASETS.values())]),
        "outputs.md": "\n".join([_NOTICE, _OUTPUTS, contents, *map(_result, results)]),
        "findings.md": "\n".join([_NOTICE, _FINDINGS, *_findings_by_topic()]),
        "steps.md": "\n".join([_NOTICE, _STEPS, _diagram(), _declarations()]),
        "settings.md": "\n".join([_NOTICE, _SETTINGS, *map(_group, groups())]),
    }


def _dataset(table: Table) -> str:
    text = table.comment
    if table.either:
        choices = (" and ".join(f"**{name}**" for name in group) for group in table.either)
        text += f" It needs {', or '.join(choices)}."
    if table.key:
        text += f" Key: {', '.join(table.key)}."
    rows = (_column(column, column.required, _range(column)) for column in table.columns)
    return f"## {table.name}\n\n{text}\n\n{_table(('Column', 'Type', 'Meaning'), rows)}"


def _result(table: Table) -> str:
    own = (column for column in table.columns if column.name not in ("run_id", "as_of"))
    rows = (_column(column, column.name in table.key) for column in own)
    columns = _table(("Column", "Type", "Meaning"), rows)
    return f"## {table.full_name}\n\n{table.comment}\n\n{columns}"


def _column(column: Column, is_bold: bool, note: str = "") -> tuple[str, ...]:
    name = f"**{column.name}**" if is_bold else column.name
    values = f"One of: {', '.join(f'`{v}`' for v in column.one_of)}." if column.one_of else ""
    return name, column.type.name.lower(), " ".join(filter(None, (column.comment, values, note)))


def _range(column: Column) -> str:
    limits = {
        "above": column.above,
        "at least": column.at_least,
        "at most": column.at_most,
        "by default": column.default,
    }
    said = ", ".join(f"{words} {value:g}" for words, value in limits.items() if value is not None)
    return f"{said.capitalize()}." if said else ""


def _group(group: Group) -> str:
    rows = (
        (
            f"`{setting.name}`",
            f"`{setting.default}`" if setting.default else "required" * setting.is_required,
            setting.meaning,
        )
        for setting in group.settings
    )
    title = f"`{group.heading}`\n\n{group.meaning}" if group.heading else "At the top of the file"
    return f"## {title}\n\n{_table(('Setting', 'Default', 'Meaning'), rows)}"


def _findings_by_topic() -> Iterator[str]:
    for topic, kinds in groupby(FINDINGS.items(), key=lambda item: item[1].topic):
        rows = ((f"`{name}`", kind.meaning, kind.remedy) for name, kind in kinds)
        yield f"## {topic}\n\n{_table(('Finding', 'Means', 'Remedy'), rows)}"


def _diagram() -> str:
    before: dict[Step, set[Step]] = {}
    arrows = []
    for step in STEPS:
        needed = [other for other in STEPS if step.needs(other)]
        implied = {earlier for other in needed for earlier in before[other]}
        before[step] = {*needed, *implied}
        arrows += [f"    {one.name} --> {step.name}\n" for one in needed if one not in implied]
    return f"```mermaid\nflowchart TD\n{''.join(arrows)}```\n"


def _declarations() -> str:
    def listed(declared: Iterable[Declared]) -> str:
        return ", ".join(map(name_of, declared))

    rows = (
        (f"`{s.name}`", getdoc(s.function).splitlines()[0], listed(s.reads), listed(s.writes))
        for s in STEPS
    )
    return _table(("Step", "Does", "Reads", "Writes"), rows)


def _link(table: Table) -> str:
    return f"[{table.full_name}](#{table.schema}{table.name})"


def _table(header: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> str:
    lines = (header, ("---",) * len(header), *rows)
    return "".join(f"| {' | '.join(c.replace('|', '&#124;') for c in line)} |\n" for line in lines)


if __name__ == "__main__":
    for page, text in pages().items():
        Path(__file__).with_name(page).write_text(text, encoding="utf-8")
