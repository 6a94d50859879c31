SELECT * EXCLUDE (run_id, as_of)
FROM marts.device_failures
ORDER BY station <> '(network)', failure_ratio_lo DESC, station, design
