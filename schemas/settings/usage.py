"""Settings for usage and for the checks on the data."""

from datetime import date

from pydantic import Field

from schemas.settings.section import Section


class UsageSettings(Section):
    """Usage, cohorts and future traffic."""

    log_start: date | None = None
    """First day that the failure log covers, for assets with no observed_from. Unset: 1 January
    of the earliest failure's year."""
    cohort_columns: tuple[str, ...] = ()
    """Columns of assets that split cohorts further than type and design."""
    rails_per_km: float = Field(default=80, gt=0)
    """Rails in a km of track. Manafov: 80 rails of 25 m."""
    traffic_growth: float = Field(default=0, gt=-1, le=10)
    """How far future tonnage lies above that of the last recorded year: 0.1 is 10% more.
    Assumed."""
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
