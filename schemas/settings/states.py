"""Settings for the state models."""

from schemas.settings.section import Section


class StateSettings(Section):
    """The rail life cycle."""


class DeviceSettings(Section):
    """Redundant devices."""
