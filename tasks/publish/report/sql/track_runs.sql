SELECT * EXCLUDE (run_id, as_of)
FROM marts.inspection_schedule
SEMI JOIN listed USING (track_id)
ORDER BY track_id, planned_on, km_from
