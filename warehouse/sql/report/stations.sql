SELECT * EXCLUDE (run_id, as_of)
FROM marts.station_summary
ORDER BY risk_rank, station
