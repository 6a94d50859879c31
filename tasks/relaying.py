"""Which assets in service lie where a removed one lay. A place outlives its relaying."""

import numpy as np
import polars as pl

from tasks.history import History

# The books may show the new asset in service this long before the old one is struck off.
_OVERLAP = pl.duration(days=366)
_PLACE = ["asset_type", "track_id"]
_NEAR_KM = 0.005


def successors(history: History) -> pl.DataFrame:
    """Rows of `old` and `new` asset_no, with the `share` of the old place that the new has."""
    none = pl.DataFrame(schema={"old": pl.Int64, "new": pl.Int64, "share": pl.Float64})
    if history.assets["is_active"].all():
        return none
    start, end = pl.col("km_from"), pl.coalesce("km_to", "km_from")
    located = history.assets.filter(start.is_not_null(), pl.col("track_id").is_not_null()).select(
        *(*_PLACE, "asset_no", "is_active", "installed_on"),
        start=start - _NEAR_KM * (end == start),
        end=end + _NEAR_KM * (end == start),
        middle=(start + end) / 2,
    )
    ended = history.spells.group_by("asset_no").agg(pl.col("ends_on").max())
    old = located.filter(~pl.col("is_active")).join(ended, on="asset_no")
    new = located.filter("is_active", pl.col("installed_on").is_not_null())
    pairs = pl.concat(
        [
            _around(old, new).select(old="one", new="other"),
            _around(new, old).select(old="other", new="one"),
        ]
    ).unique()
    pairs = pairs.join(old, left_on="old", right_on="asset_no").join(
        new, left_on="new", right_on="asset_no", suffix="_new"
    )
    overlap = pl.min_horizontal("end", "end_new") - pl.max_horizontal("start", "start_new")
    share = pl.col("share")
    return (
        pairs.filter(overlap > 0, pl.col("installed_on_new") + _OVERLAP >= pl.col("ends_on"))
        .select("old", "new", share=(overlap / (pl.col("end") - pl.col("start"))).round(9))
        .sort("old", "new")
        .with_columns(share / share.sum().over("old").round(9).clip(1))
        .cast(none.schema)
    )


def place_of(history: History) -> np.ndarray:
    """Each asset's own number, or that of the one which took most of its place."""
    main = successors(history).sort("share", "new", descending=True)
    main = main.unique("old", keep="first", maintain_order=True)
    place = np.arange(len(history.assets))
    place[main["old"].to_numpy()] = main["new"].to_numpy()
    return place


def _around(ones: pl.DataFrame, others: pl.DataFrame) -> pl.DataFrame:
    """For each of `ones`, the last of `others` that starts before its middle."""
    left = ones.select(*_PLACE, "middle", one="asset_no").sort("middle")
    right = others.select(*_PLACE, "start", other="asset_no").sort("start", "other")
    return left.join_asof(
        right, left_on="middle", right_on="start", by=_PLACE, check_sortedness=False
    ).drop_nulls("other")
