-- The first run of the schedule over each wanted rail section.
SELECT asset_id, min(planned_on) AS planned_on
FROM marts.asset_status AS section
SEMI JOIN wanted USING (asset_id)
JOIN marts.inspection_schedule AS run USING (track_id)
WHERE asset_type = 'rail' AND run.km_from <= (section.km_from + section.km_to) / 2
    AND run.km_to >= (section.km_from + section.km_to) / 2
GROUP BY asset_id
