"""Lists of rows as the page reads them (page/scripts/data.js): JSON by column."""

import zlib
from base64 import b64encode
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import polars as pl

OWNERS_PER_BLOCK = 100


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
    """Compress the lists of stations or cohorts in blocks, which the page unpacks one at a time.

    Each list has a column named like `owners`. It gives way to `owner_no`, the place in `owners`.
    """
    numbered = owners.to_frame().with_row_index("owner_no")
    numbered = numbered.with_columns(block=pl.col("owner_no") // OWNERS_PER_BLOCK)
    parts: list[dict[str, Listing]] = [{} for _ in range(0, len(owners), OWNERS_PER_BLOCK)]
    for name, rows in lists.items():
        owned = rows.join(numbered, on=owners.name, maintain_order="left").drop(owners.name)
        blocks = owned.partition_by("block", as_dict=True, include_key=False)
        for number, part in enumerate(parts):
            block = blocks.get((number,), owned.clear())
            part[name] = Listing(block, len(block))
    return [b64encode(zlib.compress(as_json(part).encode(), 1)).decode() for part in parts]


def _columns(rows: pl.DataFrame) -> str:
    # Seven digits are more than the page shows, and take half the room.
    return rows.cast({pl.Float64: pl.Float32}).select(pl.all().implode()).write_ndjson().strip()
