SELECT
    failed_on, asset_id, station, asset_type, coalesce(logged.track_id, known.track_id) AS track_id,
    km, defect_code, found_by, count, why_not_counted IS NULL AS is_counted, why_not_counted
FROM usage.logged
JOIN usage.known USING (asset_no)
