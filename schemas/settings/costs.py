"""The railway's own prices."""

from pydantic import Field, NonNegativeFloat, PositiveFloat

from schemas.settings.section import Section


class CostSettings(Section):
    """Your prices, by asset type, for the cheapest intervals and renewals. There are no default
    prices."""

    currency: str = ""
    """Shown beside each cost. Nothing is converted."""
    discount_rate: float = Field(default=0, ge=0, le=0.5)
    """A year, net of inflation: 0.04 for 4%."""
    inspection: dict[str, PositiveFloat] = Field(default={})
    """One inspection; of a stretch of track, per km. A turnout's covers its parts that have no
    price."""
    failure: dict[str, NonNegativeFloat] = Field(default={})
    """Putting one failure right, however it was found. Include the new part."""
    service_failure: dict[str, NonNegativeFloat] = Field(default={})
    """What a failure in service costs on top of that: delays, damage and risk."""
    renewal: dict[str, PositiveFloat] = Field(default={})
    """One planned renewal; of a stretch of track, per km."""

    @property
    def priced_types(self) -> set[str]:
        return {*self.inspection, *self.failure, *self.service_failure, *self.renewal}
