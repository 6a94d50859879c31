-- Where no renewal can be dated or no interval set, their number is unknown, not zero.
SELECT * EXCLUDE (run_id)
    REPLACE (
        if(EXISTS (FROM marts.renewal_plan), renewals_due, NULL) AS renewals_due,
        if(EXISTS (FROM marts.inspection_intervals), shortened_intervals, NULL)
            AS shortened_intervals
    )
FROM marts.station_summary
LEFT JOIN (
    SELECT station, min(observed_from) AS observed_from FROM marts.asset_status GROUP BY station
) USING (station)
ORDER BY risk_rank, station
