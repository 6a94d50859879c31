WITH uncounted AS (
    SELECT
        why_not_counted = 'logged_again' AS is_repeat, sum(count)::BIGINT AS n,
        min(asset_id) AS example, arg_min(failed_on, (asset_id, failed_on)) AS day
    FROM usage.logged
    JOIN usage.known USING (asset_no)
    WHERE why_not_counted IS NOT NULL
    GROUP BY is_repeat
)

SELECT
    'failure_outside_life',
    if(n > $max_rejected_share * (SELECT sum(count) FROM usage.logged), 'serious', 'warning'),
    example,
    format(
        'Failures dated outside the time that the log is taken to cover, or after their asset''s '
        || 'removed_on, are not used ({:,}, such as {} on {}). marts.failures lists them.',
        n, example, day
    ),
    n
FROM uncounted
WHERE NOT is_repeat
UNION ALL
SELECT
    'logged_again', 'warning', example,
    format(
        'Entries that repeat the spot and code of an unrepaired rail defect are not counted again '
        || '({:,}, such as {} on {}). If they are new defects, give restored_on, or set '
        || 'usage.repeat_within_days = 0.', n, example, day
    ),
    n
FROM uncounted
WHERE is_repeat
UNION ALL
SELECT
    'log_start', 'info', 'failures',
    format(
        'The failure log is taken to start on {} for assets with no observed_from ({:,}). To '
        || 'change that, set usage.log_start.', $log_start::DATE, count(*)
    ),
    count(*)
FROM usage.register
WHERE observed_from IS NULL
HAVING count(*) > 0 AND $log_start::DATE IS NOT NULL
