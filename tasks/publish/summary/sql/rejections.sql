-- The first rejected row of each kind, the commonest kinds first.
SELECT
    file, sheet, line, "column", value, reason,
    count(*) OVER kind - 1 AS others,
    count(DISTINCT file) OVER kind AS files
FROM ops.rejected_rows
WINDOW kind AS (PARTITION BY dataset, "column", regexp_replace(reason, '"[^"]*"|[^\pL"]', '', 'g'))
QUALIFY row_number() OVER (kind ORDER BY file, sheet, line) = 1
ORDER BY others DESC, file, sheet, line
LIMIT $most
