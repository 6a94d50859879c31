"""Settings for axle loads, inspection and renewal."""

from schemas.settings.section import Section


class AxleLoadSettings(Section):
    """Fatigue under heavier axles."""


class InspectionSettings(Section):
    """Inspection intervals."""


class RenewalSettings(Section):
    """Renewal."""
