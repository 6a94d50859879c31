"""Lists of rows as the page reads them (page/scripts/data.js): JSON by column."""

import zlib
from base64 import b64encode
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import polars as pl
import polars.selectors as cs

OWNERS_PER_BLOCK = 100

_NO_ROWS = '{"owner_no":[]}'


@dataclass(frozen=True)
class Listing:
    """The first `rows` of `total`."""

    rows: pl.DataFrame
    total: int


def whole_list(**columns: Sequence[object]) -> Listing:
    rows = pl.DataFrame(columns)
    return Listing(rows, len(rows))


def as_json(lists: Mapping[str, Listing]) -> str:
    """Text that is safe inside a script element, because it holds no `<`."""
    entries = (
        f'"{name}":{{"total":{listing.total},"columns":{_columns(listing.rows)}}}'
        for name, listing in lists.items()
    )
    return f"{{{','.join(entries)}}}".replace("<", r"\u003c")


def pack_blocks(owners: pl.Series, lists: Mapping[str, pl.DataFrame]) -> list[str]:
    """Compress the lists of stations or the like in blocks, which the page unpacks one by one.

    Each list has a column named like `owners`. It gives way to `owner_no`, the place in `owners`.
    """
    numbered = owners.to_frame().with_row_index("owner_no")
    numbered = numbered.with_columns(block=pl.col("owner_no") // OWNERS_PER_BLOCK)
    blocks: list[list[str]] = [[] for _ in range(0, len(owners), OWNERS_PER_BLOCK)]
    for name, rows in lists.items():
        texts = _by_block(rows, numbered) if len(rows) else {}
        for number, block in enumerate(blocks):
            block.append(f'"{name}":{texts.get(number, _NO_ROWS)}')
    return [_compressed(f"{{{','.join(block)}}}") for block in blocks]


def _by_block(rows: pl.DataFrame, numbered: pl.DataFrame) -> dict[int, str]:
    owner = numbered.columns[1]
    owned = _short(rows).join(numbered, on=owner, maintain_order="left").drop(owner)
    blocks = owned.group_by("block").agg(pl.all())
    lines = blocks.drop("block").write_ndjson().split("\n")[:-1]
    return dict(zip(blocks["block"], lines, strict=True))


def _compressed(text: str) -> str:
    return b64encode(zlib.compress(text.encode(), 1)).decode()


def _columns(rows: pl.DataFrame) -> str:
    if rows.is_empty():
        return "{}"
    return _short(rows).select(pl.all().implode()).write_ndjson().strip()


def _short(rows: pl.DataFrame) -> pl.DataFrame:
    # Seven digits take half the room, and only a km or a cost is shown with more.
    estimates = cs.by_dtype(pl.Float64) - cs.matches("^km|cost$")
    return rows.cast({estimates: pl.Float32})
