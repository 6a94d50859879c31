SELECT * EXCLUDE (run_id, as_of)
FROM marts.system_reliability
ORDER BY design, block <> '(system)', block
