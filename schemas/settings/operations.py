"""Settings for scheduling and publishing."""

from schemas.settings.section import Section


class ScheduleSettings(Section):
    """The nightly schedule."""


class PublishSettings(Section):
    """Publishing."""
