"""The model of `railcast.toml`."""

from typing import Self

from pydantic import Field, model_validator

from schemas.settings.costs import CostSettings
from schemas.settings.decisions import AxleLoadSettings, InspectionSettings, RenewalSettings
from schemas.settings.fit import FitSettings
from schemas.settings.forecast import ForecastSettings
from schemas.settings.operations import PublishSettings, ResourceSettings, ScheduleSettings
from schemas.settings.reading import ReadingSettings
from schemas.settings.section import Section
from schemas.settings.sources import Sources
from schemas.settings.states import DeviceSettings, StateSettings
from schemas.settings.usage import QualitySettings, UsageSettings


class Settings(Section):
    """General."""

    confidence: float = Field(default=0.9, ge=0.5, le=0.999)
    """Two-sided level of every _lo and _hi bound. The track machine study uses 0.9."""
    sources: Sources = ()
    reading: ReadingSettings = ReadingSettings()
    quality: QualitySettings = QualitySettings()
    usage: UsageSettings = UsageSettings()
    fit: FitSettings = FitSettings()
    forecast: ForecastSettings = ForecastSettings()
    axle_loads: AxleLoadSettings = AxleLoadSettings()
    inspection: InspectionSettings = InspectionSettings()
    renewal: RenewalSettings = RenewalSettings()
    costs: CostSettings = CostSettings()
    states: StateSettings = StateSettings()
    devices: DeviceSettings = DeviceSettings()
    schedule: ScheduleSettings = ScheduleSettings()
    resources: ResourceSettings = ResourceSettings()
    publish: PublishSettings = PublishSettings()

    @model_validator(mode="after")
    def _cost_policy_has_prices(self) -> Self:
        costs = self.costs
        if self.inspection.policy == "cost" and not (costs.inspection and costs.service_failure):
            raise ValueError(
                'inspection.policy = "cost" needs prices: give costs.inspection and '
                "costs.service_failure"
            )
        return self
