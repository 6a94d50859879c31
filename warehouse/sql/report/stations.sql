-- With nothing to judge by, a count is unknown, not zero.
SELECT * EXCLUDE (run_id) REPLACE (
    CASE WHEN station IN (SELECT station FROM report_wholes WHERE is_overdue IS NOT NULL)
        THEN overdue_inspections END AS overdue_inspections,
    CASE WHEN EXISTS (FROM marts.renewal_plan) THEN renewals_due END AS renewals_due
)
FROM marts.station_summary
ORDER BY risk_rank, station
