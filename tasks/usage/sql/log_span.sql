-- A log has ended, and is not just quiet, when its silence is long, far longer than any before,
-- and should have held dozens of failures. Counting that silence would thin every rate.
WITH days AS (
    SELECT
        failed_on, count(*) AS failures,
        failed_on - lag(failed_on) OVER (ORDER BY failed_on) AS pause
    FROM core.failures
    WHERE failed_on <= $as_of
    GROUP BY failed_on
),

span AS (
    SELECT
        min(failed_on) AS first_day, max(failed_on) AS last_day, $as_of - last_day AS silence,
        sum(failures) / greatest(last_day - first_day, 365) AS per_day, max(pause) AS longest_pause
    FROM days
),

-- A file of no failures is a log too, once something says when it starts. No file is no log.
given AS (
    SELECT
        (SELECT min(observed_from) FROM core.assets) AS first_stated,
        EXISTS (FROM ops.files WHERE dataset = 'failures' AND status = 'loaded') AS has_file
)

SELECT
    first_stated,
    CASE WHEN has_file THEN coalesce($log_start::DATE, date_trunc('year', first_day)::DATE) END
        AS log_start,
    CASE
        WHEN silence > greatest($stale_after_days, 2 * longest_pause) AND silence * per_day > 25
            THEN last_day
        WHEN has_file AND coalesce(log_start, first_stated) <= $as_of THEN $as_of
    END AS log_end
FROM span, given
