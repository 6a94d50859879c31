-- The entry as it stood stays as a record, like that of a file's earlier version.
INSERT INTO ops.files BY NAME
SELECT * REPLACE (
    (SELECT max(load_id) + 1 FROM ops.files) AS load_id, 'replaced' AS status,
    0 AS rows_loaded, 0 AS rows_rejected, rows_read - rows_filtered AS rows_superseded
)
FROM ops.files
WHERE load_id = $load_id;

UPDATE ops.files
SET rows_read = rows_read + $n_read - $n_corrected,
    rows_loaded = rows_loaded + $n_read - $n_rejected - $n_filtered - $n_corrected,
    rows_rejected = rows_rejected + $n_rejected,
    rows_filtered = rows_filtered + $n_filtered,
    count_read = count_read + $units_added,
    rows_added = greatest($n_read - $n_rejected - $n_filtered - $n_corrected, 0),
    rows_changed = $n_corrected, rows_removed = 0,
    warnings = $warnings, sha256 = $sha256, modified_at = $modified_at,
    run_id = $run_id, as_of = $as_of
WHERE load_id = $load_id;

UPDATE ops.rejected_rows SET run_id = $run_id, as_of = $as_of WHERE load_id = $load_id;
