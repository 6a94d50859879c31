SELECT * EXCLUDE (cohort, last_inspected_on)
FROM report_wholes
SEMI JOIN listed USING (track_id)
ORDER BY track_id, km_from, km_to DESC, asset_id
