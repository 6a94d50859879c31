-- The draft's intervals that differ from those of the day $since.
WITH held AS (
    FROM history.intervals WHERE as_of <= $since AND coalesce(replaced_on > $since, true)
)
SELECT
    CASE
        WHEN held.interval_days IS NULL THEN 'asset_added'
        WHEN advised.interval_days IS NULL THEN 'asset_removed'
        WHEN advised.interval_days < held.interval_days THEN 'interval_shortened'
        ELSE 'interval_lengthened'
    END AS change,
    asset_id AS entity_id,
    coalesce(advised.station, held.station) AS station,
    held.interval_days AS previous_interval_days,
    advised.interval_days,
    advised.reason,
    $since AS previous_as_of
FROM held FULL JOIN marts.inspection_intervals AS advised USING (asset_id)
WHERE held.interval_days IS DISTINCT FROM advised.interval_days
