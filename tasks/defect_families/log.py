"""The rail sections and their logged defects, by family."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from railmath.arrays import FloatArray, IntArray
from railmath.defects.mix import Mix, pooled_mix
from schemas.asset_types import RAIL
from schemas.settings.states import OTHER, StateSettings
from tasks.defect_codes import families_of
from tasks.history import History


@dataclass(frozen=True)
class DefectLog:
    """`sections` are History's assets of type rail.

    `defects` has: row (of History's failures), section (row of `sections`), defect_code, found_by,
    family (one past the last where there is no code), is_code_unknown, days_ago, and the
    section's age.
    """

    sections: pl.DataFrame
    defects: pl.DataFrame

    def mix(self, column_of_family: IntArray, assumed: FloatArray) -> Mix:
        """Among the families that have a column. Those with −1 have no bearing on it."""
        column = column_of_family[self.defects["family"].to_numpy()]
        defects, sections = self.defects.filter(column >= 0), self.sections
        in_half_a_year = (
            sections["now"] - sections["born"] + sections["annual_equivalent_usage"] / 2
        )
        return pooled_mix(
            column[column >= 0],
            defects["section"].to_numpy(),
            sections["station_no"].to_numpy(),
            assumed,
            days_ago=defects["days_ago"].to_numpy(),
            age=defects["age"].to_numpy(),
            cohort=sections["cohort_no"].rank("dense").to_numpy() - 1,
            coming_age=in_half_a_year.to_numpy(),
        )


def read_log(history: History, settings: StateSettings) -> DefectLog:
    is_rail = (history.assets["asset_type"] == RAIL).to_numpy()
    sections = history.assets.filter(is_rail).with_columns(
        station_no=pl.col("station").rank("dense").cast(pl.Int64) - 1
    )
    owner = history.failures["asset_no"].to_numpy()
    row = np.flatnonzero(is_rail[owner])
    failures, section = history.failures[row], (is_rail.cumsum() - 1)[owner[row]]

    number = {family.name: k for k, family in enumerate(settings.all_families())}
    names = families_of(failures["defect_code"], settings, unknown="")
    defects = failures.select(
        "defect_code",
        "found_by",
        row=pl.Series(row),
        section=pl.Series(section),
        family=names.replace_strict(number | {"": number[OTHER]}, default=len(number)).cast(
            pl.Int64
        ),
        is_code_unknown=names.eq_missing(""),
        days_ago=(pl.lit(history.as_of) - pl.col("failed_on")).dt.total_days(),
        age=pl.col("position") - history.spells["born"].gather(failures["spell_no"]),
    )
    return DefectLog(sections, defects)
