-- How many rows of a file's earlier version its new one repeats, and how many it corrects.
WITH versions AS (
    SELECT load_id, run_id, list_contains($later_loads::BIGINT[], load_id) AS is_later
    FROM ops.files
    WHERE is_later OR list_contains($earlier_loads::BIGINT[], load_id)
),

by_version AS (
    SELECT hash({identity}) AS fact, hash({content}) AS content, is_later, sum({weight}) AS n
    FROM {raw}
    JOIN versions USING (load_id)
    GROUP BY fact, content, is_later, run_id
),

-- A file that appends has several earlier versions, and a row that they share counts once.
by_content AS (
    SELECT fact, max(if(is_later, 0, n)) AS earlier, max(if(is_later, n, 0)) AS later
    FROM by_version
    GROUP BY fact, content
),

by_fact AS (
    SELECT sum(earlier) AS earlier, sum(later) AS later, sum(least(earlier, later)) AS repeated
    FROM by_content
    GROUP BY fact
)

SELECT
    coalesce(sum(earlier), 0) AS earlier,
    coalesce(sum(later - least(earlier, later)), 0) AS added,
    coalesce(sum(least(earlier, later) - repeated), 0) AS changed,
    coalesce(sum(earlier - least(earlier, later)), 0) AS removed
FROM by_fact
