"""Reads clean CSV and Parquet."""

import re

import polars as pl

from schemas.designs import canonical_design
from schemas.errors import FileRefused
from schemas.inputs import DATASETS
from schemas.settings.reading import Source
from schemas.stored import STAGED
from schemas.table import BOOLEAN, DATE, TEXT
from schemas.units import UNITS
from tasks.reading.job import ReadJob, Staged, StagedSheet, sources_for


def stage_file(job: ReadJob) -> Staged:
    source = next(iter(sources_for(job.name, job.settings)), Source(files="*"))
    parts = job.name.split("/")[::-1]
    name = source.dataset or next((d for p in parts for d in DATASETS if p.startswith(d)), None)
    if not name:
        raise FileRefused(f"{job.name}: its dataset is not known. Add a [[sources]] entry.")
    if job.name.endswith(".parquet"):
        cells = pl.read_parquet(job.path).cast(pl.String)
    else:
        cells = pl.read_csv(job.path, infer_schema=False)
    table, header = DATASETS[name], cells.columns
    cells = cells.select(pl.all().str.strip_chars().replace("", None)).with_row_index("line", 2)
    read = cells.height
    for column, values in source.keep.items():
        cells = cells.filter(pl.col(column).is_in(list(values)))
    typed = []
    for c in table.columns:
        text = pl.col(c.name) if c.name in header else pl.lit(None, pl.String)
        if c.name in source.columns:
            pieces = re.split(r"\{(.*?)\}", source.columns[c.name])
            text = pl.concat_str(pl.col(p) if n % 2 else pl.lit(p) for n, p in enumerate(pieces))
        elif c.required and c.name not in header:
            raise FileRefused(f"{job.name}: the column {c.name} is missing. Add it.")
        if c.type is DATE:
            text = pl.coalesce(text.str.to_date(f, strict=False) for f in ("%F", "%d%b%Y"))
        elif c.type is BOOLEAN:
            text = text.str.to_lowercase().is_in(["1", "true", "yes"])
        elif c.type is not TEXT:
            text = text.cast(c.type.dtype, strict=False)
        if c.name in source.units:
            text = text * UNITS[c.name][source.units[c.name]]
        typed.append((text if c.default is None else text.fill_null(c.default)).alias(c.name))
    others = [h for h in header if h not in table.names]
    extra = pl.struct(others).struct.json_encode() if others else pl.lit(None, pl.String)
    rows = cells.select(*typed, "line", extra=extra, n_rows=1)
    if "design" in rows.columns:
        designs = {d: canonical_design(d) for d in rows["design"].drop_nulls().unique()}
        rows = rows.with_columns(pl.col("design").replace(designs))
    if name == "tonnage":
        first = pl.date("year", pl.col("month").fill_null(1), 1)
        last = pl.date("year", pl.col("month").fill_null(12), 1).dt.month_end()
        rows = rows.with_columns(
            pl.col("period_start").fill_null(first), pl.col("period_end").fill_null(last)
        )
    rows = rows.select(STAGED[name].names).cast(pl.Schema(STAGED[name].dtypes))
    rejected = pl.concat(
        rows.filter(~rule.holds).select(
            "line",
            column=pl.lit(rule.column),
            value=pl.col(rule.column).cast(pl.String),
            reason=pl.lit(rule.reason),
        )
        for rule in table.rules()
    ).unique("line", keep="first", maintain_order=True)
    good, bad = job.folder / "rows.parquet", job.folder / "rejected.parquet"
    rows.join(rejected, on="line", how="anti", maintain_order="left").write_parquet(good)
    rejected.write_parquet(bad)
    counts = (read, rejected.height, read - cells.height)
    return (
        StagedSheet(None, name, source.mode, source.combine, *counts, "clean", (), (good,), (bad,)),
    )
