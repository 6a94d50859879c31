WITH feeds AS (
    SELECT 'failures' AS dataset, max(failed_on) AS latest, 0 AS grace
    FROM core.failures WHERE failed_on <= $as_of
    UNION ALL
    -- A period's tonnage is known only once it is over.
    SELECT 'tonnage', max(period_end), arg_max(period_end - period_start, (period_end, period_start))
    FROM core.tonnage WHERE period_start <= $as_of
    UNION ALL
    SELECT 'axle_loads', max(measured_on), 0 FROM core.axle_loads WHERE measured_on <= $as_of
    UNION ALL
    SELECT 'mileage', max(read_on), 0 FROM core.mileage WHERE read_on <= $as_of
    UNION ALL
    SELECT 'inspections', max(inspected_on), 0 FROM core.inspections WHERE inspected_on <= $as_of
)

SELECT
    'stale_feed',
    -- Weighing comes in campaigns, and a small railway may go months without a failure.
    if(dataset IN ('failures', 'axle_loads'), 'warning', 'serious'),
    dataset,
    format(
        '{}: nothing is dated after {}, {:,} days before {}. Check that the export still arrives.',
        dataset, latest, $as_of - latest, $as_of
    ),
    NULL
FROM feeds
WHERE $as_of - latest > $stale_after_days + grace
