SELECT * EXCLUDE (run_id, as_of)
FROM marts.renewal_projects
SEMI JOIN listed USING (track_id)
ORDER BY track_id, km_from
