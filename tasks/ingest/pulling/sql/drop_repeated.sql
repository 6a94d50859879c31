-- Rows of one fact go only together: it counts as often as the load with the most of it has it.
CREATE OR REPLACE TEMP TABLE repeated AS
WITH facts AS (
    SELECT
        load_id, hash({identity}) AS fact, sum(hash({content})::HUGEINT * {weight}) AS content
    FROM {raw}
    WHERE load_id = $last OR list_contains($earlier::BIGINT[], load_id)
    GROUP BY load_id, fact
)
SELECT load_id AS earlier_id, fact
FROM facts
SEMI JOIN (FROM facts WHERE load_id = $last) USING (fact, content)
WHERE load_id != $last;

DELETE FROM {raw} USING repeated WHERE load_id = earlier_id AND hash({identity}) = fact;

DELETE FROM ops.rejected_rows AS old
WHERE list_contains($earlier::BIGINT[], load_id) AND (
    stage = 'matching' OR hash("column", value, reason) IN (
        SELECT hash("column", value, reason) FROM ops.rejected_rows WHERE load_id = $last
    )
);

-- An earlier load now stands for what only it has, or for nothing.
CREATE OR REPLACE TEMP TABLE remaining AS
SELECT load_id AS earlier_id, sum(n) AS n, sum(units) AS units
FROM (
    SELECT load_id, {weight} AS n, {units} AS units FROM {raw}
    UNION ALL
    SELECT load_id, 1, coalesce(count, 1) FROM ops.rejected_rows
)
WHERE list_contains($earlier::BIGINT[], load_id)
GROUP BY load_id;

UPDATE ops.files
SET rows_read = n, count_read = units, rows_filtered = 0, warnings = NULL
FROM remaining
WHERE load_id = earlier_id;

SELECT load_id, dataset
FROM ops.files
WHERE list_contains($earlier::BIGINT[], load_id)
    AND load_id NOT IN (SELECT earlier_id FROM remaining);
