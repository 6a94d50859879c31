-- A failure with no km of its own lies somewhere along its asset.
SELECT
    logged.track_id, failed_on,
    coalesce(km, status.km_from) AS km_from,
    coalesce(km, status.km_to, status.km_from) AS km_to,
    logged.asset_type = section_type AS is_of_section,
    defect_code, family, found_by, count, is_counted, why_not_counted
FROM marts.failures AS logged
JOIN listed USING (track_id)
LEFT JOIN marts.asset_status AS status USING (asset_id)
WHERE failed_on <= $as_of AND coalesce(km, status.km_from) IS NOT NULL
ORDER BY ALL
