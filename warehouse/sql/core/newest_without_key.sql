-- Equal rows of one file are numbered, so they all count, and meet their twins in other files.
CREATE OR REPLACE TEMP TABLE newest AS
WITH numbered AS (
    SELECT
        source.*, precedence,
        row_number() OVER (PARTITION BY file_version, {fact} ORDER BY load_id, line, item)
            AS occurrence
    FROM changed AS source
    JOIN load_order USING (load_id)
    WHERE NOT ({keyed})
)
SELECT * EXCLUDE (precedence, occurrence)
FROM numbered
QUALIFY row_number() OVER (PARTITION BY {fact}, occurrence ORDER BY precedence DESC) = 1;
