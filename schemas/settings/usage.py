"""Settings for usage and for the checks on the data."""

from datetime import date
from typing import Literal, Self

from pydantic import Field, model_validator

from schemas.settings.section import Section


class LogPeriod(Section):
    """A period that the failure log is known to cover, or not to. It overrules what is inferred."""

    from_on: date
    """Its first day."""
    to_on: date
    """Its last day."""
    is_covered: bool
    """true: a silence in it is real. false: it is left out, with any failures in it."""
    asset_type: str | None = None
    """Unset: every type."""
    station: str | None = None
    """Unset: every station."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.to_on < self.from_on:
            raise ValueError("to_on is before from_on")
        return self


class UsageSettings(Section):
    """Usage, cohorts and future traffic."""

    log_start: date | None = None
    """First day that the failure log covers, for assets with no observed_from. Unset: 1 January
    of the earliest failure's year."""
    find_silences: bool = True
    """Treat an implausible silence of the log, of a type or of a station as unobserved. With
    false, every silence counts as time without failures."""
    log_periods: tuple[LogPeriod, ...] = ()
    repeat_within_days: int = Field(default=365, ge=0)
    """A rail defect logged again at the same spot within this many days, with the same code and no
    repair in between, is the same defect. 0 counts every entry. Assumed."""
    section_km: float = Field(default=1, ge=0.1, le=100)
    """Length of the rail sections that a log of tracks and km implies. Assumed."""
    add_unregistered: bool = False
    """Take in failures whose asset or km the register lacks, and add assets for them. With no
    register, that is always done."""
    after_failure: dict[str, Literal["replaced", "repaired"]] = Field(default_factory=dict)
    """By type: replaced (its age restarts) or repaired (its age goes on). Unset: rails and parts
    are replaced, other stretches over 100 m repaired, and for the rest the record decides."""
    cohort_columns: tuple[str, ...] = ()
    """Columns of assets that split cohorts further than type and design."""
    rails_per_km: float = Field(default=80, gt=0)
    """Rails in a km of track. Manafov: 80 rails of 25 m."""
    traffic_growth: float = Field(default=0, gt=-1, le=10)
    """How far future tonnage lies above that of the last recorded year, or the level since a
    lasting step: 0.1 is 10% more. Assumed."""
    future_axle_load_t: float | None = Field(default=None, gt=0, le=60)
    """Forecast and advise as if all future traffic ran at this axle load. Unset: each track keeps
    its recent mix."""


class QualitySettings(Section):
    """Checks on the data."""

    stale_after_days: int = Field(default=90, ge=1)
    """A feed with nothing newer than this is reported as stale. Assumed."""
    max_rejected_share: float = Field(default=0.05, ge=0, le=1)
    """A file with a larger share of rejected rows is a serious finding. Assumed."""
    max_annual_mt: float = Field(default=400, gt=0)
    """More Mt a year on one track is reported as a likely wrong unit. Assumed."""
