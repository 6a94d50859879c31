SELECT * EXCLUDE (run_id)
FROM marts.station_summary
ORDER BY risk_rank, station
