"""Shares each section's forecast out among the families.

The families that can break a rail are forecast and pooled among themselves, so that no number of
harmless defects in the log can move them.
"""

from dataclasses import dataclass

import numpy as np

from railmath.arrays import BoolArray, FloatArray
from railmath.defects.mix import Mix
from tasks.defect_families.log import DefectLog


@dataclass(frozen=True)
class Shares:
    """`coded` is among all defects with a code, and `breaking` among those that can break.

    `uncoded` is the share with no code, among the defects that are taken to break.
    """

    can_break: BoolArray
    coded: Mix
    breaking: FloatArray
    uncoded: FloatArray

    def annual_defects(self, of_all: FloatArray, that_break: FloatArray) -> FloatArray:
        """Given each section's two forecasts. The last column is for defects with no code."""
        annual = np.empty((len(of_all), len(self.can_break) + 1))
        harmless = self.coded.share[:, ~self.can_break]
        with_code = (1 - self.uncoded) / (1 - self.uncoded * harmless.sum(axis=1))
        annual[:, :-1][:, ~self.can_break] = (of_all * with_code)[:, None] * harmless
        annual[:, :-1][:, self.can_break] = (that_break * (1 - self.uncoded))[
            :, None
        ] * self.breaking
        annual[:, -1] = that_break * self.uncoded
        return annual


def pool_shares(log: DefectLog, can_break: BoolArray, assumed: FloatArray) -> Shares:
    groups = [is_member for is_member in (can_break, ~can_break) if is_member.any()]
    weights = np.array([assumed[is_member].sum() for is_member in groups])
    between = log.mix(np.append(~can_break, -1), weights)
    within = [
        log.mix(np.append(np.where(is_member, is_member.cumsum() - 1, -1), -1), assumed[is_member])
        for is_member in groups
    ]
    coded = np.empty((3, len(log.sections), len(assumed)))
    for column, (is_member, mix) in enumerate(zip(groups, within, strict=True)):
        coded[..., is_member] = list(vars(mix.within(between, column)).values())
    return Shares(can_break, Mix(*coded), within[0].share, _uncoded_share(log, can_break))


def _uncoded_share(log: DefectLog, can_break: BoolArray) -> FloatArray:
    column_of_family = np.append(np.where(can_break, 0, -1), 1)
    column = column_of_family[log.defects["family"].to_numpy()]
    counts = np.bincount(column[column >= 0], minlength=2)
    if counts.all():
        return log.mix(column_of_family, counts / counts.sum()).share[:, 1]
    return np.full(len(log.sections), float(not counts[0]))
