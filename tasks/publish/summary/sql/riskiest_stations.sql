-- The names are the table's headings. Where no renewal can be dated, their number is unknown.
SELECT
    station AS "riskiest stations",
    expected_failures AS expected,
    format('{:,.0f} to {:,.0f}', failures_lo, failures_hi) AS bounds,
    failures_last_year AS "last year",
    overdue_inspections AS overdue,
    if(EXISTS (FROM marts.renewal_plan), renewals_due, NULL) AS renewals
FROM marts.station_summary
WHERE risk_rank <= $most
ORDER BY risk_rank, station
