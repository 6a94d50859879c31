-- Each spelling of a name that is not its best one. The best is the same in any order of arrival.
WITH spellings AS (
    SELECT DISTINCT {column} AS name FROM ({rows}) WHERE name IS NOT NULL
)

SELECT
    name,
    first(name) OVER (
        PARTITION BY {look}
        ORDER BY
            regexp_matches(name, '\p{{Latin}}') AND regexp_matches(name, '\p{{Cyrillic}}'),
            name = lower(name), (name = upper(name)) != $prefers_capitals, name
    ) AS best
FROM spellings
QUALIFY name != best
