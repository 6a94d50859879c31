WITH alike AS (
    SELECT asset_id, failed_on, count(*) - 1 AS extra
    FROM core.failures
    WHERE failed_on <= $as_of AND NOT coalesce(starts_with(failure_id, '~'), false)
        AND asset_no NOT IN (SELECT asset_no FROM core.assets WHERE implied_as = 'stand_in')
    GROUP BY asset_id, failed_on, round(km, 2), defect_code
    HAVING count(*) > 1
)

SELECT
    'likely_duplicates', 'warning', 'failures',
    format(
        'Some failures repeat the day, place and code of another ({:,}, such as {} on {}). All are '
        || 'counted; remove any that were entered twice.',
        sum(extra)::BIGINT, min(asset_id), arg_min(failed_on, (asset_id, failed_on))
    ),
    sum(extra)
FROM alike
HAVING count(*) > 0
UNION ALL
SELECT
    'dated_after_as_of', 'info', 'failures',
    format('Failures dated after {} are not used ({:,}, up to {}).', $as_of, count(*), max(failed_on)),
    count(*)
FROM core.failures
WHERE failed_on > $as_of
HAVING count(*) > 0
