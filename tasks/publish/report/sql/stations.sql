-- Where no renewal can be dated, their number is unknown, not zero.
SELECT * EXCLUDE (run_id)
    REPLACE (if(EXISTS (FROM marts.renewal_plan), renewals_due, NULL) AS renewals_due)
FROM marts.station_summary
ORDER BY risk_rank, station
