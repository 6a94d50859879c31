"""What the assets have been through, in the form that the models read."""

from dataclasses import dataclass
from datetime import date

import polars as pl

from railmath.arrays import FloatArray

DAYS_PER_YEAR = 365.25


@dataclass(frozen=True)
class History:
    """Everything known at the end of `as_of`, and nothing later.

    A *position* is the equivalent usage that an asset's place has seen since its first known
    unit was new (for unknown age: since observation began). Positions never reset. A unit's age
    is the position less the position at which the unit was `born`.

    `assets`, where row i is asset_no i, in order of asset_id:
        asset_id, asset_type, design, station, track_id, km_from, km_to, length_km, installed_on,
        observed_from, base_interval_days: as given, with blanks filled from the parent. With no
            failure log, observed_from is empty.
        parent_no: the parent's asset_no. root_no: the top of its chain of parents, or itself.
        is_assembly: it has parts. Its own failures are those that the log gives to no part.
        is_active: in service. Removed assets count in fits, and get no forecast or advice.
        cohort_no, cohort, unit, is_age_known: its cohort, and what all assets in that share.
        size: how many units can fail. A rail section has its rails; a stretch of another type
            and unknown age its km; anything else 1.
        entry, exit, now: positions where observation began and ended, and at `as_of`.
        age: equivalent usage of the unit in place. For a rail section or unknown age, `now`.
        usage: the same, in gross units.
        annual_usage, annual_equivalent_usage: expected a year from here on.
        estimated_share: the part of `usage` that no record supports.
        is_usage_assumed: it has no records of its own, so it took the network's typical rate.
        is_usage_stale: its records ended long before `as_of`.
        failures: how many were observed.

    `cohorts`, where row i is cohort_no i: cohort, asset_type, design, unit, is_age_known,
    is_assembly, and predicted_rate, a device's part failures per hour by its parts list.

    `failures`, those within observation, by asset and day: asset_no, failed_on, position, age
    (of the unit that failed), years_back (its column in `year_marks`), defect_code, found_by,
    stage, restored_on.

    `lives`, a spell of `weight` like units under observation: asset_no, cohort_no, born (a
    position), entry and exit (ages), failed, weight. An asset of unknown age has one spell of
    weight `size`, which never ends in failure: its failures are in `failures` alone.

    `year_marks[i, k]` is asset i's position k years before `log_end`, held within its entry and
    exit. Year k runs from mark k + 1 to mark k, and the last mark is always the entry.

    `log_end` is `as_of`, unless the log fell silent for implausibly long. None: there is no log.

    `recent_axle_mix` is each weighed track's latest year: track_id, axle_load_t, tonnes. Rows with
    no track_id are the whole network's mix, which a track with no weighings takes.
    """

    as_of: date
    log_end: date | None
    assets: pl.DataFrame
    cohorts: pl.DataFrame
    failures: pl.DataFrame
    lives: pl.DataFrame
    year_marks: FloatArray
    recent_axle_mix: pl.DataFrame
