"""Settings for axle loads, inspection and renewal."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, PositiveFloat, PositiveInt, model_validator

from schemas.asset_types import RAIL, TURNOUT_ELEMENTS
from schemas.designs import canonical_design
from schemas.settings.section import Section

AxleLoad = Annotated[float, Field(ge=1, le=60)]
DesignName = Annotated[str, AfterValidator(canonical_design)]
Method = Literal["ultrasonic", "visual", "geometry", "other"]
Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
_RAIL_MAX_DAYS = 90


def _rises(values: tuple[float, ...]) -> bool:
    return all(earlier < later for earlier, later in pairwise(values))


class Design(Section):
    """A design of your own, for fatigue."""

    name: DesignName
    """The design, as in assets."""
    like: Literal["R65", "R50"] | None = None
    """The published design whose figures it takes where you measured none. Unset: the more
    cautious, R50."""
    inspection_factor: float | None = Field(default=None, ge=1, le=100)
    """The least factor for its turnouts under axles as much heavier as 25 t is than 23.5 t.
    Unset: that of `like`."""


class MeasuredStresses(Section):
    """Stresses that you measured in one element of a design."""

    design: DesignName
    """The design, as in assets."""
    element: Literal[RAIL, *TURNOUT_ELEMENTS]  # type: ignore[valid-type]
    """The asset type."""
    loads_t: tuple[AxleLoad, ...] = Field(min_length=2)
    """Two or more axle loads, rising."""
    mean_mpa: tuple[PositiveFloat, ...]
    """Mean stress at each load."""
    sd_mpa: tuple[PositiveFloat, ...]
    """Standard deviation of stress at each load."""
    slope: float | None = Field(default=None, gt=0, le=15)
    """Slope m of the S–N curve. Unset: that calibrated on the published element."""
    endurance_limit_mpa: float = Field(default=0, ge=0)
    """Stress below which a cycle does no damage. Assumed."""
    limit_mpa: PositiveFloat | None = None
    """Permitted stress. Unset: the element's limit in Glyuzberg et al."""

    @model_validator(mode="after")
    def _is_a_rising_curve(self) -> Self:
        if not len(self.loads_t) == len(self.mean_mpa) == len(self.sd_mpa):
            raise ValueError("give one mean_mpa and one sd_mpa for each of loads_t")
        if not (_rises(self.loads_t) and _rises(self.mean_mpa)):
            raise ValueError("loads_t and mean_mpa must both rise")
        if self.endurance_limit_mpa > self.mean_mpa[-1] + 3 * self.sd_mpa[-1]:
            raise ValueError("endurance_limit_mpa lies above every stress; check its unit")
        return self


class AxleLoadSettings(Section):
    """Fatigue under heavier axles."""

    reference_t: AxleLoad = 23.5
    """The axle load that your base intervals were set for, and that equivalent tonnage refers to.
    Glyuzberg et al."""
    planned_t: tuple[AxleLoad, ...] = (25.0,)
    """Axle loads to assess beside the observed traffic. Glyuzberg et al."""
    heaviest_share: float = Field(default=0.25, ge=0.05, le=1)
    """A track's governing load is the mean axle load of this share of its tonnage, heaviest
    first, so that empty wagons do not hide heavy ones. Assumed."""
    stray_share: float = Field(default=0.01, ge=0, lt=0.05)
    """The very heaviest share of tonnage, left out of the governing load as stray readings.
    Assumed."""
    designs: tuple[Design, ...] = ()
    """Your own designs. One neither published nor listed takes the more cautious figures."""
    stresses: tuple[MeasuredStresses, ...] = ()
    """Your own measurements, which replace the published ones."""


class InspectionSettings(Section):
    """Inspection intervals, and the schedule of rail tests."""

    policy: Literal["rules", "budget", "cost"] = "rules"
    """Which plan sets interval_days. Under budget or cost an interval may pass its base, but
    statutory limits, heavy axles, recent breaks and thin data still hold it."""
    band_limits_mt: tuple[PositiveFloat, ...] = (25, 80)
    """Mt a year at which each busier traffic band begins. Assumed."""
    band_days: tuple[PositiveInt, ...] = (30, 15, 10)
    """Base interval in each band, quietest first, for assets on a track with no
    base_interval_days. Manafov: one to three tests a month."""
    off_track_days: PositiveInt = 365
    """Base interval of a machine or device with no base_interval_days. Assumed."""
    no_data_days: PositiveInt = 30
    """The same, when its age, its failure law or fresh usage records are missing. Assumed."""
    max_interval_days: Annotated[
        dict[str, PositiveInt], AfterValidator(lambda days: {"rail": _RAIL_MAX_DAYS} | days)
    ] = Field(default={"rail": _RAIL_MAX_DAYS})
    """Your statutory maximum, by asset type. The 90 days for rails hold until you set them.
    Assumed."""
    max_interval_mt: dict[str, PositiveFloat] = Field(default={})
    """Your statutory maximum of Mt between tests, by asset type."""
    min_interval_days: PositiveInt = 3
    """The shortest interval on a track that the target or the budget may ask for. Assumed."""
    allow_extension: bool = False
    """Let an interval pass its base, up to a statutory maximum, where the asset's age is known, its
    cohort has a law of its own, the log calibrates the delay time and the records are fresh."""
    target_per_km_year: PositiveFloat = 0.05
    """Service failures a year to accept per km of track. Assumed; about 0.08 per mile."""
    target_per_unit_year: PositiveFloat = 0.05
    """Service failures a year to accept per turnout element or other unit on a track. Assumed."""
    delay_mean_mt: float = Field(default=30, ge=1, le=1000)
    """Mean tonnage for which a defect can be found before it breaks, until found_by calibrates
    it. Assumed."""
    delay_shape: float = Field(default=2, ge=0.5, le=10)
    """Weibull shape of that tonnage. Assumed."""
    detection_probability: float = Field(default=0.85, ge=0.1, le=1)
    """The chance that one test finds a defect that can be found. Assumed."""
    min_service_failures: PositiveInt = 10
    """The log calibrates the delay time once it has this many failures found in service and as
    many found by inspection. With fewer it can only shorten it. Assumed."""
    machine_survival: float = Field(default=0.9, gt=0, lt=1)
    """The chance γ that a machine runs from one inspection to the next without failure. The track
    machine study uses 0.9."""
    budget_km_per_year: PositiveFloat | None = None
    """Km of rail that you can test in a year. Unset: what the base intervals take."""
    methods: dict[str, tuple[Method, ...]] = Field(default={})
    """The methods that count as an inspection, by asset type. Unset: ultrasonic for rails, that or
    visual for other assets on a track, and any off it. A blank method always counts. Assumed."""
    recent_days: int = Field(default=90, ge=7, le=365)
    """How long a failure in service counts as recent. Assumed."""
    recent_breaks: int = Field(default=3, ge=2)
    """The fewest recent failures in service that can be a cluster. Assumed."""
    recent_chance: float = Field(default=0.001, gt=0, le=0.1)
    """They are one if so many would come by luck less often than this. Assumed."""
    km_per_day: float | None = Field(default=None, ge=0.1)
    """Km of rail that all your crews together can test in a day. Unset: no limit."""
    min_run_km: float = Field(default=0, ge=0)
    """The shortest stretch worth a trip. A shorter track is tested whole."""
    rest_days: tuple[Weekday, ...] = Field(default=(), max_length=6)
    """Days of the week with no tests, such as ["saturday", "sunday"]."""

    @model_validator(mode="after")
    def _a_run_fits_in_a_day(self) -> Self:
        if self.km_per_day and self.min_run_km > self.km_per_day:
            raise ValueError("min_run_km must not be above km_per_day")
        return self

    @model_validator(mode="after")
    def _bands_are_in_order(self) -> Self:
        if len(self.band_days) != len(self.band_limits_mt) + 1:
            raise ValueError("band_days needs one more entry than band_limits_mt")
        if not _rises(self.band_limits_mt):
            raise ValueError("band_limits_mt must rise")
        if any(busier > quieter for quieter, busier in pairwise(self.band_days)):
            raise ValueError("band_days must not rise: busier track cannot be inspected less often")
        return self


class RenewalSettings(Section):
    """Renewal."""

    limit_per_km: PositiveFloat = 4
    """Failures per km since laying at which rail is due, over at least a km. Manafov: 4 to 6."""
    norm_mt: dict[str, PositiveFloat] = Field(default={})
    """Gross Mt at which an asset is due whatever its failures, by asset type. A rail section with
    no failure law of its cohort's own also takes fit.norm_mt."""
    survival: float = Field(default=0.5, gt=0, lt=1)
    """Any other unit is due when its reliability falls to this. Glyuzberg et al. use 0.5."""
    repaired_rate_ratio: float = Field(default=10, gt=1, le=100)
    """A unit that is repaired, not replaced, is due once it fails this many times as often as it
    did on average up to the life at `survival`. Assumed."""
    project_years: int = Field(default=5, ge=1, le=30)
    """Rail sections that fall due within so many years are joined into projects. Assumed."""
