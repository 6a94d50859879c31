-- For a network of one station, or none. An assembly's row includes its parts.
SELECT
    entity_id AS "riskiest assets",
    expected_failures AS expected,
    format('{:,.0f} to {:,.0f}', failures_lo, failures_hi) AS bounds
FROM marts.failure_forecast
SEMI JOIN (FROM marts.asset_status WHERE parent_id IS NULL) ON asset_id = entity_id
WHERE horizon_days = 365 AND level NOT IN ('station', 'network') AND expected_failures > 0
QUALIFY row_number() OVER (PARTITION BY entity_id ORDER BY level = 'asset') = 1
ORDER BY expected_failures DESC, entity_id
LIMIT $most
