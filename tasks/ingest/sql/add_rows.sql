INSERT INTO {raw} BY NAME
SELECT * REPLACE (line + $after_line AS line), $load_id AS load_id
FROM read_parquet($parts, hive_partitioning = false)
