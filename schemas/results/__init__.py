"""The result tables, in the order that the data dictionary lists them."""

from schemas.results import decisions, fits, forecasts, history, plans, records, states, stations

MARTS = (
    *stations.TABLES,
    *decisions.TABLES,
    *plans.TABLES,
    *forecasts.TABLES,
    *records.TABLES,
    *fits.TABLES,
    *states.TABLES,
    *history.TABLES,
)
