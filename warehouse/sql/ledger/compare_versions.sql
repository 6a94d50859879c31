-- How many rows of a file's earlier version its new one repeats, and how many it corrects.
WITH both_versions AS (
    SELECT hash({identity}) AS fact, hash({content}) AS content, {weight} AS earlier, 0 AS later
    FROM {raw}
    WHERE load_id IN (SELECT unnest($earlier_loads::BIGINT[]))
    UNION ALL
    SELECT hash({identity}), hash({content}), 0, {weight}
    FROM {raw}
    WHERE load_id IN (SELECT unnest($later_loads::BIGINT[]))
),

by_content AS (
    SELECT fact, sum(earlier) AS earlier, sum(later) AS later
    FROM both_versions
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
