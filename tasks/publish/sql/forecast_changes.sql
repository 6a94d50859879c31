-- Stations whose forecast moved enough since the day $since to be worth a look.
SELECT
    if(latest.expected_failures > held.expected_failures, 'forecast_rose', 'forecast_fell')
        AS change,
    entity_id,
    entity_id AS station,
    held.expected_failures AS previous_expected_failures,
    latest.expected_failures,
    held.as_of AS previous_as_of
FROM history.forecasts AS held
JOIN marts.failure_forecast AS latest USING (level, entity_id, asset_type, horizon_days)
WHERE held.as_of = $since AND latest.level = 'station'
    AND abs(latest.expected_failures - held.expected_failures)
        >= greatest(0.1, 0.1 * held.expected_failures)
