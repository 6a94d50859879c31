"""Settings for fitting lifetime laws."""

from typing import Annotated, Literal, get_args

from pydantic import Field

from schemas.settings.section import Section

# The normal law is fitted too, but never selected: it has failures below zero usage.
Family = Literal[
    "exponential",
    "weibull",
    "lognormal",
    "truncated_normal",
    "exponential_normal_mixture",
    "exponential_normal_competing",
]


class FitSettings(Section):
    """Fitting lifetime laws."""

    families: tuple[Family, ...] = Field(default=get_args(Family), min_length=1)
    """Families that may be selected. All that suit a cohort are fitted and reported, and the
    exponential stands in when none of these can be. Assumed."""
    min_failures: int = Field(default=10, ge=3)
    """A cohort of assets with fewer failures borrows its law. Assumed."""
    gamma_percent: float = Field(default=90, gt=0, lt=100)
    """The percentage of units that outlives gamma_life. The track machine study uses 90."""
    limits_per_km: tuple[Annotated[float, Field(gt=0)], ...] = (4, 6)
    """Rail failures per km whose tonnage is reported. Manafov: capital repair falls due at 4
    to 6."""
    norm_mt: float = Field(default=500, gt=0)
    """The fixed tonnage norm that the fitted ones are set beside. Manafov: 500 Mt."""
    curve_length_km: float = Field(default=10, gt=0)
    """Track behind a failure_counts curve that has no length_km, which sets the width of its
    bounds. Manafov: a cohort should exceed 10 km."""
