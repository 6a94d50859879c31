"""The inspections on record: when each asset was last seen, and how far apart its tests were."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import get_args

import numpy as np
import polars as pl

from railmath.arrays import BoolArray
from schemas.asset_types import RAIL
from schemas.settings.decisions import InspectionSettings, Method
from tasks.assemblies import Assemblies
from warehouse.database import Database, sql_file


@dataclass(frozen=True)
class Inspections:
    """Each counts only for the types whose defects its method can find.

    Inspecting an assembly inspects its parts, and inspecting all its parts inspects it.
    """

    store: Database
    assets: pl.DataFrame
    as_of: date
    settings: InspectionSettings

    def last_days(self) -> pl.Series:
        """When all of each asset was last inspected."""
        last, assemblies = np.full(len(self.assets), -np.inf), self._assemblies
        for methods, is_served in self._by_methods():
            is_related = assemblies.down(np.maximum, assemblies.up(np.maximum, is_served))
            found = self._query("latest", methods, places=self._places.filter(is_related))
            seen = np.full(len(last), -np.inf)
            seen[found["asset_no"]] = found["last_inspected_on"].to_physical()
            last[is_served] = assemblies.down(np.maximum, seen)[is_served]
        of_leaves = last.copy()
        of_leaves[assemblies.whole] = np.inf
        last = np.maximum(last, assemblies.up(np.minimum, of_leaves))
        day = pl.Series(np.where(np.isfinite(last), last, np.nan), nan_to_null=True)
        return day.cast(pl.Int32).cast(pl.Date)

    def gaps_at(self, failures: pl.DataFrame) -> pl.Series:
        """The days between the tests around each failure; null where too few are on record."""
        gaps, links = np.full(len(failures), np.nan), self._assemblies
        own = self._places.with_columns(named_by="asset_id")
        wholes = own[links.part].with_columns(named_by=own["asset_id"].gather(links.whole))
        places = pl.concat([own, wholes])
        failures = failures.select("asset_no", "failed_on").with_row_index("row")
        for methods, is_served in self._by_methods():
            served = failures.filter(is_served[failures["asset_no"]])
            failed = places.join(served, "asset_no", "semi")
            found = self._query("gaps", methods, places=failed, failures=served)
            gaps[found["row"]] = found["gap_days"].to_numpy()
        return pl.Series(gaps, nan_to_null=True)

    def types_left_unseen(self) -> list[tuple[str, tuple[str, ...]]]:
        """Track types whose methods are nowhere on record, though others are."""
        kinds = self.assets.filter("is_active", "is_on_track")["asset_type"].unique().sort()
        wanted = ((kind, self._methods_of(kind, True)) for kind in kinds if self._recorded)
        return [
            (kind, methods)
            for kind, methods in wanted
            if self._recorded.isdisjoint([None, *methods])
        ]

    def _by_methods(self) -> Iterator[tuple[list[str], BoolArray]]:
        """Each set of recorded methods, and the assets that it serves."""
        kinds: dict[frozenset[str], list[str]] = {}
        for kind, is_on_track in self.assets.select("asset_type", "is_on_track").unique().rows():
            methods = frozenset(
                m for m in self._methods_of(kind, is_on_track) if m in self._recorded
            )
            if methods or None in self._recorded:
                kinds.setdefault(methods, []).append(kind)
        for methods, served in kinds.items():
            yield sorted(methods), self.assets["asset_type"].is_in(served).to_numpy()

    def _methods_of(self, kind: str, is_on_track: bool) -> tuple[str, ...]:
        on_track = ("ultrasonic",) if kind == RAIL else ("ultrasonic", "visual")
        return self.settings.methods.get(kind, on_track if is_on_track else get_args(Method))

    def _query(self, name: str, methods: list[str], **frames: pl.DataFrame) -> pl.DataFrame:
        return self.store.frame(
            sql_file(__file__, name), as_of=self.as_of, methods=methods, **frames
        )

    @cached_property
    def _recorded(self) -> set[str | None]:
        sql = "SELECT DISTINCT method FROM core.inspections WHERE inspected_on <= $as_of"
        return set(self.store.frame(sql, as_of=self.as_of)["method"])

    @cached_property
    def _assemblies(self) -> Assemblies:
        return Assemblies.of(self.assets)

    @cached_property
    def _places(self) -> pl.DataFrame:
        return self.assets.select(
            *("asset_no", "asset_id", "km_from"),
            track_id=pl.when("is_on_track").then("track_id"),
            km_to=pl.coalesce("km_to", "km_from"),
        )


def due_dates(as_of: date) -> dict[str, pl.Expr]:
    """An asset never inspected is due now, unless it is new or its whole type goes unrecorded."""
    last, interval = pl.col("last_inspected_on"), pl.duration(days="interval_days")
    first_due = pl.col("installed_on") + interval
    is_recorded = last.is_not_null().any().over("asset_type")
    is_new = (first_due >= as_of).fill_null(False)
    return {
        "next_due_on": pl.coalesce(
            last + interval, pl.when(is_recorded).then(pl.max_horizontal(first_due, as_of))
        ),
        "is_overdue": pl.coalesce(last + interval < as_of, pl.when(is_recorded).then(~is_new)),
    }
