SELECT * EXCLUDE (run_id, as_of)
FROM marts.inspection_schedule
ORDER BY planned_on, due_on, track_id, km_from
