"""Settings for forecasts and their backtest."""

from pydantic import Field

from schemas.settings.section import Section


class ForecastSettings(Section):
    """Forecasts and their backtest."""

    backtest_years: int = Field(default=3, ge=0, le=30)
    """How many of the latest whole calendar years the backtest forecasts. 0 turns it off.
    Assumed."""
    risk_factors: tuple[str, ...] = ()
    """Columns of assets, of numbers or words, that scale the failure rate. Blanks are allowed.
    Name only what was known before the failures: a condition score may hold the answer."""
