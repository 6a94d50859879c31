"""Which families of defects each rail section gets, and how many of each."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from railmath.arrays import BoolArray, FloatArray, IntArray
from railmath.defects.mix import Mix
from schemas.evidence import ASSUMED, OWN_DATA, POOLED
from schemas.frames.defect_mix import DEFECT_FAMILIES, SECTION_DEFECTS
from schemas.table import Table
from tasks.cohort_laws import CohortLaws
from tasks.history import History
from tasks.outlook import Outlook

NO_CODE = "(no code)"


@dataclass(frozen=True)
class RailForecast:
    """The fit and forecast on some of the rail defects. Only the rails' rows have a meaning."""

    history: History
    laws: CohortLaws
    outlook: Outlook


@dataclass(frozen=True)
class DefectMix:
    """Rows are the assets of type rail, and columns the `families`.

    Attributes:
        families: Those of the settings, in their order, and last `NO_CODE`.
        asset_no: Of each row, ascending.
        logged: The defects in the log, those of earlier rails in that place included.
        annual_defects: Expected in 365 days. NaN with no law, or once removed. The columns that
            `can_break` add up to the forecast of `breaking`, and no harmless defect moves them.
        coded: The shares among defects that have a code, so with no column for `NO_CODE`.
        family_no: The column of each row of `History.failures`, or −1 if it is not on a rail.
        breaking: On the defects that can break a rail.
        wearing: On the defects that count towards renewal.
    """

    families: tuple[str, ...]
    can_break: BoolArray
    counts_for_renewal: BoolArray
    asset_no: IntArray
    logged: IntArray
    annual_defects: FloatArray
    coded: Mix
    family_no: IntArray
    breaking: RailForecast
    wearing: RailForecast

    def frames(self) -> list[tuple[Table, pl.DataFrame]]:
        families = {
            "defect_family": self.families,
            "can_break": self.can_break,
            "counts_for_renewal": self.counts_for_renewal,
        }
        sections = {
            "asset_no": self.asset_no,
            "least_share": self.coded.share.min(axis=1),
            "total_share": self.coded.share.sum(axis=1),
            "breaking_defects": self.annual_defects[:, self.can_break].sum(axis=1),
            "harmless_defects": self.annual_defects[:, ~self.can_break].sum(axis=1),
        }
        return [
            (DEFECT_FAMILIES, pl.DataFrame(families)),
            (SECTION_DEFECTS, pl.DataFrame(sections)),
        ]


def mix_evidence(n_coded: IntArray, min_defects: int) -> pl.Series:
    """What each place's mix rests on, given the coded defects of every place."""
    borrowed = POOLED if n_coded.sum() >= min_defects else ASSUMED
    return pl.Series([borrowed, OWN_DATA]).gather((n_coded >= min_defects).astype(np.int64))
