-- The four horizons side by side, for the network or for each station.
SELECT
    entity_id AS station,
    asset_type,
    max(assets_without_forecast) AS assets_without_forecast,
    list(expected_failures::FLOAT ORDER BY horizon_days) AS expected,
    list(failures_lo::BIGINT ORDER BY horizon_days) AS lo,
    list(failures_hi::BIGINT ORDER BY horizon_days) AS hi
FROM marts.failure_forecast
WHERE level = $level
GROUP BY entity_id, asset_type
-- An assembly's own row is empty when all its failures are its parts'.
HAVING asset_type = '(all)' OR max(expected_failures) IS DISTINCT FROM 0
ORDER BY entity_id, asset_type <> '(all)', max(expected_failures) DESC, asset_type
