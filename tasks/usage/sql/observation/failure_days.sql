SELECT
    asset_type, station, failed_on, asset_no, count,
    implied_as IS NOT DISTINCT FROM 'stand_in' AS is_stand_in
FROM (SELECT asset_no, failed_on, count FROM core.failures)
JOIN usage.register USING (asset_no)
WHERE failed_on >= log_from AND failed_on < served_until
    AND (has_predecessor OR coalesce(failed_on >= exists_from, true))
