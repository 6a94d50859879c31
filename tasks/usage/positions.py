"""Turns the days of each asset's spells, failures and years into positions."""

from datetime import date

import numpy as np
import polars as pl

from railmath.arrays import FloatArray, IntArray
from tasks.usage.equivalence import Equivalence
from tasks.usage.meters import AssetMeters, Meters, by_day, day_numbers

_ALL = slice(None)


class Positions:
    """`schemas.frames.history` says what a position is, and declares the frames."""

    def __init__(self, meters: Meters, assets: pl.DataFrame, equivalence: Equivalence) -> None:
        self._assets, self._equivalence = assets, equivalence
        self._meters = AssetMeters(meters, assets)
        self._share = assets["share"].to_numpy()
        self._is_dated = assets["installed_on"].is_not_null().to_numpy()
        self._began = day_numbers(
            assets["laid_at"].zip_with(assets["installed_on"].is_not_null(), assets["entered_at"])
        )
        self._new = self._meters.when_laid(_ALL, self._began)
        self._origin = equivalence.convert(self._new)
        self._entry = np.maximum(self._on(_ALL, day_numbers(assets["entered_at"])), 0)

    def of_spells(self, spells: pl.DataFrame) -> pl.DataFrame:
        owner, is_present = spells["asset_no"].to_numpy(), spells["is_present"].to_numpy()
        entry, end = (self._on(owner, day_numbers(spells[at])) for at in ("starts_on", "ends_on"))
        entry = np.where(is_present, np.maximum(entry, 0), np.minimum(entry, 0))
        born = np.where(spells["laid_on"].is_null(), np.nan, 0)
        earlier = np.flatnonzero(~is_present & ~np.isnan(born))
        laid = self._meters.when_laid(owner[earlier], day_numbers(spells["laid_at"])[earlier])
        born[earlier] = np.minimum(self._of(owner[earlier], laid), entry[earlier])
        return spells.drop("laid_on", "laid_at").with_columns(
            entry=entry, exit=np.maximum(end, entry), born=pl.Series(born, nan_to_null=True)
        )

    def of_failures(
        self, failures: pl.DataFrame, spells: pl.DataFrame, year_ends: list[date]
    ) -> pl.DataFrame:
        spell_no = np.searchsorted(_key(spells, "starts_on"), _key(failures, "failed_on"), "right")
        own = spells["entry", "exit", "is_present"][spell_no - 1]
        position = self._on(failures["asset_no"].to_numpy(), day_numbers(failures["failed_on"]) + 1)
        year_starts = np.array(year_ends[:0:-1], dtype="datetime64[D]")
        later = np.searchsorted(year_starts, failures["failed_on"].to_numpy(), side="right")
        return failures.with_columns(
            spell_no=spell_no - 1,
            is_present=own["is_present"],
            position=np.clip(position, own["entry"].to_numpy(), own["exit"].to_numpy()),
            years_back=len(year_starts) - later,
        )

    def of_assets(self, spells: pl.DataFrame, failures: pl.DataFrame) -> pl.DataFrame:
        assets, meters, n = self._assets, self._meters, len(self._assets)
        present, own = spells.filter("is_present"), failures.filter("is_present")
        # A failure replaces a single unit. A rail section, or an asset of unknown age, goes on.
        is_replaced = assets["is_age_known"] & (assets["asset_type"] != "rail")
        last = own.filter(
            is_replaced.gather(own["asset_no"]), pl.col("asset_no").is_last_distinct()
        )
        began, new, replaced = self._began.copy(), self._new.copy(), last["asset_no"].to_numpy()
        began[replaced] = day_numbers(last["failed_on"]) + 1
        new[replaced] = meters.read(replaced, began[replaced])

        today = day_numbers(assets["served_until"])
        reading = meters.read(_ALL, today)
        now = np.maximum(self._of(_ALL, reading), 0)
        usage = np.round(self._share * (reading - new), 7)
        estimated = meters.estimated(today) - meters.estimated(began)
        share = np.divide(estimated, reading - new, out=np.zeros(n), where=usage > 0)
        observed = (present["exit"] - present["entry"]).to_numpy()
        return assets.with_columns(
            entry=self._entry,
            exit=np.maximum(self._on(_ALL, day_numbers(assets["left_at"])), self._entry),
            exposure=np.bincount(present["asset_no"], observed, n).astype(float),
            born=pl.Series(np.where(self._is_dated, 0, np.nan), nan_to_null=True),
            now=now,
            age=now - np.maximum(self._of(_ALL, new), 0),
            usage=usage,
            usage_since_laid=np.round(self._share * (reading - self._new), 7),
            estimated_share=np.round(np.minimum(share, 1), 9),
            annual_equivalent_usage=pl.col("annual_usage") * self._equivalence.future_factor,
            failures=np.bincount(own["asset_no"], minlength=n),
            all_failures=np.bincount(failures["asset_no"], minlength=n),
        )

    def year_marks(self, spells: pl.DataFrame, year_ends: list[date]) -> FloatArray:
        entry, end = self._entry.copy(), self._entry.copy()
        first = spells.filter(pl.col("asset_no").is_first_distinct())
        last = spells.filter(pl.col("asset_no").is_last_distinct())
        entry[first["asset_no"].to_numpy()] = first["entry"].to_numpy()
        end[last["asset_no"].to_numpy()] = last["exit"].to_numpy()
        marks = np.empty((len(entry), len(year_ends) + 1), order="F")
        for k, day in enumerate(day_numbers(pl.Series(year_ends))[1:], start=1):
            marks[:, k] = np.clip(self._of(_ALL, self._meters.read_all(day)), entry, end)
        marks[:, 0], marks[:, -1] = end, entry
        return marks

    def _on(self, asset_no: IntArray | slice, day: IntArray) -> FloatArray:
        return self._of(asset_no, self._meters.read(asset_no, day))

    def _of(self, asset_no: IntArray | slice, reading: FloatArray) -> FloatArray:
        travelled = self._equivalence.convert(reading, asset_no) - self._origin[asset_no]
        return np.asarray(self._share[asset_no] * travelled)


def _key(rows: pl.DataFrame, day: str) -> IntArray:
    return by_day(rows["asset_no"].to_numpy(), day_numbers(rows[day]))
