"""Places on a track: 345.45, 345+450, km 346, picket 5, or 12m 34ch."""

import re

import polars as pl

from schemas.asset_types import SINGLE_UNITS
from schemas.units import UNITS
from tasks.ingest.reading.numbers import Numbers

# Each place's picket column, and where within the picket it lies, in twentieths of a kilometre.
PICKETS = {"km": ("picket", 1), "km_from": ("picket_from", 0), "km_to": ("picket_to", 2)}
LAST_PICKET = 10
_ENDS = (("km_from", "km_to"), ("picket_from", "picket_to"))
_KM, _PICKET = r"(?:km|км)\.?", r"(?:pk|пк|пикет|пікет|piket|picket)\.?"
_PREFIXED = re.compile(r"(km|км|mp)\.? ?(\d+(?:\.\d+)?)")
_IMPERIAL = re.compile(r"(\d{1,3}) ?(?:m|mi|miles?) ?(\d{1,4}) ?(?:(ch|chains?)|y|yds?|yards)")
_CHAINS_A_MILE, _YARDS_A_MILE = 80, 1760
_CHAINAGE = re.compile(rf"(?:{_KM}|d?k)? ?(\d{{1,5}}) ?\+ ?(\d{{3}}(?:[.,]\d+)?)")
_WITH_PICKET = re.compile(
    rf"(?:{_KM} ?(\d{{1,5}})|(\d{{1,5}}) ?{_KM})[, ]*(?:{_PICKET} ?(\d\d?)|(\d\d?) ?{_PICKET})"
)


class Places(Numbers):
    def __init__(self, name: str, unit: str, decimal: str | None, pickets_from_one: bool) -> None:
        super().__init__(name, unit, decimal)
        self._km_per_unit = UNITS[name][unit]
        self._first = int(pickets_from_one)

    def spelt_otherwise(self, text: str) -> float | None:
        km = self._km(text)
        return None if km is None else km / self._km_per_unit

    def _km(self, text: str) -> float | None:
        """For a text that says its own unit."""
        miles = UNITS["km"]["mile"]
        if parts := _IMPERIAL.fullmatch(text.lower()):
            share = int(parts[2]) / (_CHAINS_A_MILE if parts[3] else _YARDS_A_MILE)
            return round((int(parts[1]) + share) * miles, 9) if share < 1 else None
        # MP may also stand before a kilometre, so it is never a ground for converting.
        if parts := _PREFIXED.fullmatch(text.lower()):
            is_own = self._unit == ("mile" if parts[1] == "mp" else "km")
            return float(parts[2]) * self._km_per_unit if is_own else None
        if self._unit != "km":
            return None
        if parts := _CHAINAGE.fullmatch(text.lower()):
            return (int(parts[1]) * 1000 + float(parts[2].replace(",", "."))) / 1000
        if parts := _WITH_PICKET.fullmatch(text.lower()):
            km, picket = (int(number) - self._first for number in parts.groups() if number)
            if 0 <= picket <= LAST_PICKET - self._first:
                return (20 * km + 2 * picket + PICKETS[self.name][1]) / 20
        return None


def with_picket(name: str, pickets_from_one: bool) -> pl.Expr:
    """A whole kilometre without its picket is taken as a whole; a fraction is a place already."""
    picket, twentieths = PICKETS[name]
    km, first = pl.col(name), int(pickets_from_one)
    within = (2 * (pl.col(picket) - first) + twentieths).fill_null(10 * twentieths)
    placed = ((20 * (km - first) + within) / 20).round(2)
    return pl.when(km == km.floor()).then(placed).otherwise(km).alias(name)


def is_reversed(rows: pl.DataFrame, dataset: str) -> pl.Series:
    """True for each stretch that is given from its higher km to its lower."""
    if "km_to" not in rows:
        return pl.repeat(False, rows.height, eager=True)
    fall = pl.col("km_from") - pl.col("km_to")
    falls = fall > 0
    if "picket_from" in rows and "picket_to" in rows:
        falls |= (fall == 0) & (pl.col("picket_from") > pl.col("picket_to"))
    if dataset == "assets":
        # No turnout is kilometres long: its km_to is a slip, or a 0 that stands for a blank.
        falls &= ~pl.col("asset_type").is_in(SINGLE_UNITS) | (fall <= 1)
    return rows.select(falls.fill_null(False)).to_series()


def in_rising_order(rows: pl.DataFrame, is_turned: pl.Series) -> pl.DataFrame:
    if not is_turned.any():
        return rows
    pairs = [pair for pair in _ENDS if set(pair) <= set(rows.columns)]
    return rows.with_columns(
        pl.when(is_turned).then(other).otherwise(name).alias(name)
        for pair in pairs
        for name, other in (pair, pair[::-1])
    )
