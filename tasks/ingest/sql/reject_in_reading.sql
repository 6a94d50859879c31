INSERT INTO ops.rejected_rows BY NAME
SELECT
    rejected.* REPLACE (line + $after_line AS line),
    'reading' AS stage, file, sheet, dataset, load_id, run_id, as_of
FROM read_parquet($parts, hive_partitioning = false) AS rejected, ops.files
WHERE load_id = $load_id
