-- The entry of a query with a cursor also counts rows that earlier runs read.
UPDATE ops.runs
SET files_loaded = loads.n_loaded, files_refused = loads.n_refused, rows_read = loads.n_rows
FROM (
    SELECT
        count(DISTINCT file) FILTER (status = 'loaded') AS n_loaded,
        count(*) FILTER (status = 'refused') AS n_refused,
        coalesce(sum(rows_read), 0) - $read_earlier AS n_rows
    FROM ops.files
    WHERE run_id = $run_id
) AS loads
WHERE run_id = $run_id;

SELECT
    files_loaded, files_refused, rows_read,
    (SELECT count(*) FROM ops.files WHERE status = 'waiting') AS files_waiting
FROM ops.runs
WHERE run_id = $run_id;
