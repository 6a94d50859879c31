"""Settings for fitting lifetime laws."""

from schemas.settings.section import Section


class FitSettings(Section):
    """Fitting lifetime laws."""
