"""Forecasts the failures of each asset, turnout, station and the network."""

from tasks.forecast.outlook import Outlook

__all__ = ["Outlook"]
