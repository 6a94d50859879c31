-- The network's failures in each month of the last ten years, and those expected in the next.
WITH by_type AS (
    SELECT
        asset_type, date_trunc('month', failed_on)::DATE AS month,
        sum(count) AS failures, sum(count) FILTER (found_by = 'service') AS in_service
    FROM marts.failures
    WHERE is_counted AND failed_on >= date_trunc('month', $as_of) - INTERVAL 10 YEARS
    GROUP BY ALL
),
logged AS (
    SELECT
        coalesce(asset_type, '(all)') AS asset_type, month,
        sum(failures)::BIGINT AS failures, coalesce(sum(in_service), 0)::BIGINT AS in_service
    FROM by_type
    GROUP BY month, ROLLUP (by_type.asset_type)
)
FROM (
    FROM logged
    UNION ALL BY NAME
    SELECT * EXCLUDE (run_id, as_of) FROM marts.monthly_forecast WHERE expected_failures > 0
)
ORDER BY
    asset_type <> '(all)', sum(failures) OVER (PARTITION BY asset_type) DESC, asset_type, month
