-- A file of no failures is a log too, once something says when it starts. No file is no log.
SELECT
    (SELECT min(observed_from) FROM core.assets) AS first_stated,
    EXISTS (FROM ops.files WHERE dataset = 'failures' AND status = 'loaded') AS has_file,
    coalesce($log_start::DATE, date_trunc('year', min(failed_on))::DATE) AS log_start
FROM core.failures
WHERE failed_on <= $as_of
