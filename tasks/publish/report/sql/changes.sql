SELECT
    change, entity_id, changes.station, previous_interval_days, interval_days,
    previous_expected_failures, expected_failures, reason, previous_as_of
FROM marts.changes
WHERE change LIKE 'forecast%'
    OR entity_id NOT IN (SELECT asset_id FROM marts.asset_status WHERE parent_id IS NOT NULL)
ORDER BY
    list_position(['interval_shortened', 'forecast_rose', 'interval_lengthened'], change),
    change,
    interval_days / previous_interval_days,
    abs(expected_failures - previous_expected_failures) DESC,
    entity_id
