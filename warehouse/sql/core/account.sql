-- Whatever was accepted, and is neither in use nor unmatched, has been superseded.
INSERT INTO ops.rejected_rows BY NAME
SELECT unmatched.*, 'matching' AS stage, file, sheet, dataset, run_id, as_of
FROM unmatched
JOIN ops.files USING (load_id);

UPDATE ops.files
SET rows_loaded = counts.loaded, rows_rejected = counts.rejected,
    rows_superseded = rows_read - rows_filtered - counts.loaded - counts.rejected
FROM (
    SELECT load_id, coalesce(in_use.n, 0) AS loaded, coalesce(refused.n, 0) AS rejected
    FROM ops.files
    LEFT JOIN (SELECT load_id, sum({weight}) AS n FROM core.{dataset} GROUP BY 1) AS in_use
        USING (load_id)
    LEFT JOIN (SELECT load_id, count(*) AS n FROM ops.rejected_rows GROUP BY 1) AS refused
        USING (load_id)
    WHERE dataset = $dataset AND status = 'loaded'
) AS counts
WHERE files.load_id = counts.load_id;

DELETE FROM core.pending WHERE dataset = $dataset;
DROP TABLE IF EXISTS newest;
