-- A cell may hold anything, so only its start is shown.
SELECT
    file, sheet, line, "column", reason,
    if(length(value) > 80, left(value, 80) || '…', value) AS value
FROM ops.rejected_rows
ORDER BY file, sheet, line
