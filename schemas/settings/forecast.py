"""Settings for forecasts and their backtest."""

from pydantic import Field

from schemas.settings.section import Section


class ForecastSettings(Section):
    """Forecasts and their backtest."""

    backtest_years: int = Field(default=3, ge=0, le=30)
    """How many of the latest whole calendar years the backtest forecasts. 0 turns it off.
    Assumed."""
