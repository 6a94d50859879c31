-- The newer file is the one saved later; of two saved together, the one that a later run loaded.
CREATE OR REPLACE TEMP TABLE load_order AS
WITH loaded AS (
    SELECT
        load_id, modified_at, coalesce(combine = 'sum', false) AS is_summed,
        min(load_id) OVER (PARTITION BY run_id) AS arrival,
        min(load_id) OVER (PARTITION BY run_id, file) AS file_version
    FROM ops.files
    WHERE status = 'loaded'
)
SELECT
    load_id, file_version, is_summed,
    dense_rank() OVER (ORDER BY modified_at, arrival) AS recency,
    row_number() OVER (ORDER BY modified_at, load_id) AS precedence
FROM loaded;

CREATE OR REPLACE TEMP TABLE unmatched (
    load_id BIGINT, line BIGINT, item BIGINT, count DOUBLE, "column" TEXT, value TEXT, reason TEXT
);
