"""Splits the observed spells into the lives of units, as failures replace them or do not."""

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from railmath.arrays import BoolArray, FloatArray, IntArray
from schemas.asset_types import RAIL
from tasks.history import DAYS_PER_YEAR, History

# The columns of a life, and what each holds unless it is given.
_LIFE = {
    "born": 0.0,  # The position from which its ages count.
    "entry": 0.0,
    "exit": 0.0,
    "weight": 1.0,  # How many like units, or km.
    "failure_no": -1,  # The row in History.failures that ended it.
    "is_age_known": True,  # If not, it is born where it was first observed.
    "is_present": True,
    "is_replacement": False,  # A failure brought it.
}


def units_of(history: History) -> FloatArray:
    """How many of each asset's units fail apart from each other. A stretch's km are one unit."""
    return np.where((history.assets["asset_type"] == RAIL).to_numpy(), history.assets["size"], 1.0)


def restarts_of(history: History, is_repaired: BoolArray) -> BoolArray:
    """The assets in which a failure brings a new unit. `is_repaired` is by cohort."""
    is_dated, cohort_no = (history.assets[n].to_numpy() for n in ("is_age_known", "cohort_no"))
    return is_dated & ~is_repaired[cohort_no]


def is_guessed(history: History) -> BoolArray:
    """Assets whose usage is a guess, where others of their type have records of theirs."""
    assumed = pl.col("is_usage_assumed")
    if not history.assets["is_usage_assumed"].any():
        return np.zeros(len(history.assets), bool)
    guessed = history.assets.select(assumed & ~assumed.all().over("asset_type", "unit"))
    return guessed.to_series().to_numpy()


def lives_of(
    history: History, is_repaired: BoolArray, is_wanted: BoolArray | None = None
) -> pl.DataFrame:
    """Rows of asset_no and `_LIFE`, with `failed`, and `extent`: the km of a replaced stretch.

    Where the age goes on, a failure is a life of no length: it adds to the count alone.
    """
    spells, restarts = _Spells(history), restarts_of(history, is_repaired)
    is_wanted = np.ones(len(restarts), bool) if is_wanted is None else is_wanted
    size = history.assets["size"].to_numpy()
    lives = pl.concat(
        [*spells.going_on(is_wanted & ~restarts), *spells.restarting(is_wanted & restarts)]
    )
    extent = np.where(restarts, np.maximum(size, 1e-9) / units_of(history), 1.0)
    return lives.with_columns(
        failed=pl.col("failure_no") >= 0, extent=extent[lives["asset_no"].to_numpy()]
    )


class _Spells:
    """An installation is a run of spells with one birth, parted only by unobserved time."""

    def __init__(self, history: History) -> None:
        spells, self._history = history.spells, history
        self.asset, self.entry, self.exit, born = (
            spells[name].to_numpy() for name in ("asset_no", "entry", "exit", "born")
        )
        self.is_age_known, self._is_present = ~np.isnan(born), spells["is_present"].to_numpy()
        key = np.where(self.is_age_known, born, -1e300 * (1 + self._is_present))
        is_first = (np.diff(self.asset, prepend=-1) != 0) | (np.diff(key, prepend=1e300) != 0)
        self.first, self.installation = np.flatnonzero(is_first), np.cumsum(is_first) - 1
        self.born = np.where(self.is_age_known, born, self.entry[self.first][self.installation])
        self.of_failure = history.failures["spell_no"].to_numpy().astype(np.int64)
        self.position = history.failures["position"].to_numpy()

    def going_on(self, is_wanted: BoolArray) -> list[pl.DataFrame]:
        size = self._history.assets["size"].to_numpy()[self.asset]
        rows = np.flatnonzero(is_wanted[self.asset] & (self.exit > self.entry) & (size > 0))
        failure_no = np.flatnonzero(is_wanted[self.asset[self.of_failure]])
        spell = self.of_failure[failure_no]
        age = self._age_at(failure_no, self.born[spell])
        born = self.born[rows]
        ages = {"entry": self.entry[rows] - born, "exit": self.exit[rows] - born}
        return [
            self._lives(rows, born=born, weight=size[rows], **ages),
            self._lives(spell, born=self.born[spell], entry=age, exit=age, failure_no=failure_no),
        ]

    def restarting(self, is_wanted: BoolArray) -> list[pl.DataFrame]:
        """The log does not say which rail of a section failed. The oldest is taken, so a new rail
        fails only when all of the first ones have. For a single unit that is exact."""
        failure_no = np.flatnonzero(is_wanted[self.asset[self.of_failure]])
        spell, position = self.of_failure[failure_no], self.position[failure_no]
        laid = self.installation[spell]
        units = units_of(self._history)[self.asset[self.first]].astype(np.int64)
        n_failed = np.bincount(laid, minlength=len(units))
        index = np.arange(len(laid))
        nth = index - (np.cumsum(n_failed) - n_failed)[laid]

        is_new = nth >= units[laid]
        born = np.where(is_new, position[np.maximum(index - units[laid], 0)], self.born[spell])
        age = self._age_at(failure_no, born)
        entry = np.minimum(np.maximum(self.entry[spell] - born, 0), age)
        failed = self._lives(
            spell, born=born, entry=entry, exit=age, failure_no=failure_no, is_replacement=is_new
        )
        left = np.flatnonzero(is_wanted[self.asset[self.first]] & (units > n_failed))
        last = np.flatnonzero(nth >= n_failed[laid] - units[laid])
        ends = np.append(self.first[1:], len(self.asset))
        return [
            self._watched(
                self.first[left], ends[left], self.born[self.first[left]], (units - n_failed)[left]
            ),
            failed,
            self._watched(self.first[laid], spell, born, is_replacement=is_new),
            self._watched(spell[last], ends[laid[last]], position[last], is_replacement=True),
        ]

    def _watched(
        self,
        start: IntArray,
        stop: IntArray,
        born: FloatArray,
        weight: ArrayLike = 1.0,
        is_replacement: ArrayLike = False,
    ) -> pl.DataFrame:
        """Each unit's time in the spells from `start` up to `stop`, in which it did not fail."""
        n = stop - start
        unit = np.repeat(np.arange(len(n)), n)
        spell = start[unit] + np.arange(len(unit)) - (np.cumsum(n) - n)[unit]
        entry, end = np.maximum(self.entry[spell] - born[unit], 0), self.exit[spell] - born[unit]
        return self._lives(
            spell,
            born=born[unit],
            entry=entry,
            exit=end,
            weight=np.broadcast_to(weight, len(n))[unit],
            is_replacement=np.broadcast_to(is_replacement, len(n))[unit],
        ).filter(end > entry)

    def _age_at(self, failure_no: IntArray, born: FloatArray) -> FloatArray:
        """A failure on the day that its unit was fitted came within the unit's first day."""
        pace = self._history.assets["annual_equivalent_usage"].to_numpy()
        one_day = pace[self.asset[self.of_failure[failure_no]]] / DAYS_PER_YEAR
        age = self.position[failure_no] - born
        return np.where(age > 0, age, one_day)

    def _lives(self, spell: IntArray, **given: ArrayLike) -> pl.DataFrame:
        given["is_age_known"] = self.is_age_known[spell] | given.get("is_replacement", False)
        given["is_present"] = self._is_present[spell]
        columns = {
            name: np.full(len(spell), given.get(name, default), type(default))
            for name, default in _LIFE.items()
        }
        return pl.DataFrame({"asset_no": self.asset[spell].astype(np.int64), **columns})


def without_unknown_ages(
    history: History, lives: pl.DataFrame, is_judged: BoolArray
) -> pl.DataFrame:
    """Leave out the lives of unknown age in the assets that `is_judged`, with no bias.

    A register that dates today's unit gives the age of an old unit only because it has survived.
    So where a share of the first units' failures is left out, that share of survivors goes too.
    """
    owner = lives["asset_no"].to_numpy()
    is_lost = is_judged[owner] & ~lives["is_age_known"].to_numpy()
    if not is_lost.any():
        return lives
    failed, cohort = lives["failed"].to_numpy(), history.assets["cohort_no"].to_numpy()[owner]
    is_first = (is_judged & (history.assets["asset_type"] != RAIL).to_numpy())[owner]
    is_first &= ~lives["is_replacement"].to_numpy() & (is_lost | (lives["entry"] > 0).to_numpy())
    is_first &= (lives["exit"] > lives["entry"]).to_numpy()
    lost, every = (np.bincount(cohort, is_first & failed & rows) for rows in (is_lost, True))
    kept = np.where(is_first & ~failed, (1 - lost / np.maximum(every, 1))[cohort], 1.0)
    return lives.with_columns(pl.col("weight") * kept).filter(~is_lost & (kept > 0))
