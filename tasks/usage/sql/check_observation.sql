WITH unused AS (
    SELECT asset_id, failed_on
    FROM core.failures
    LEFT JOIN usage.spans USING (asset_no)
    WHERE failed_on <= $as_of AND NOT coalesce(failed_on >= entered_at AND failed_on < left_at, false)
)

SELECT
    'failure_outside_life',
    if(
        count(*) > $max_rejected_share * (SELECT count(*) FROM core.failures WHERE failed_on <= $as_of),
        'serious', 'warning'
    ),
    min(asset_id),
    format(
        'Failures dated before their asset''s installed_on or observed_from, or after its '
        || 'removed_on, are not used ({:,}, such as {} on {}). Check those dates.',
        count(*), min(asset_id), arg_min(failed_on, (asset_id, failed_on))
    ),
    count(*)
FROM unused
HAVING count(*) > 0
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
UNION ALL
SELECT
    'stale_feed', 'serious', 'failures',
    format(
        'The failure log stops on {}. The time since then is treated as unobserved, not as free of '
        || 'failures. Load the newer records, or run with --as-of.', $log_end::DATE
    ),
    NULL
WHERE $log_end::DATE < $as_of
UNION ALL
-- A mistyped year, or a first export from late in a year, would thin every rate.
SELECT
    'log_start', 'serious', 'failures',
    format(
        'The log is taken to start on {}, but 99% of its failures are from {} on. If the time '
        || 'before is not covered, or a year is mistyped, set usage.log_start.',
        $log_start::DATE, quantile_disc(failed_on, 0.01)
    ),
    NULL
FROM core.failures
WHERE failed_on <= $as_of
HAVING $is_log_start_inferred
    AND (
        quantile_disc(failed_on, 0.01) - $log_start::DATE > greatest(730, ($as_of - $log_start::DATE) / 4)
        -- The silence is over a fifth of the log, and should have held over 25 failures.
        OR min(failed_on) - $log_start::DATE > greatest(
            ($as_of - $log_start::DATE) / 5, 25 * ($as_of - min(failed_on) + 1) / count(*)
        ) AND count(*) >= 10
    )
    AND EXISTS (FROM usage.register WHERE observed_from IS NULL)
