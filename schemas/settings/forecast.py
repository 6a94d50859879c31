"""Settings for forecasts and their backtest."""

from schemas.settings.section import Section


class ForecastSettings(Section):
    """Forecasts and their backtest."""
