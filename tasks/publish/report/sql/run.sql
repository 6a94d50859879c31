SELECT
    run_id, as_of, railcast_version,
    (SELECT min(message) FROM ops.data_quality WHERE check_name = 'what_if') AS scenario,
    strftime(started_at, '%Y-%m-%d %H:%M') AS started_at,
    EXISTS (FROM ops.files WHERE status = 'loaded' AND file LIKE '%.synthetic.%') AS is_synthetic,
    EXISTS (FROM marts.renewal_plan) AS has_renewal_plan
FROM ops.runs
WHERE status = 'succeeded'
ORDER BY runs.started_at DESC, run_id DESC
LIMIT 1
