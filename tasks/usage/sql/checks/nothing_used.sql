-- Why each file gave nothing, if no file gave anything. A file with no rows is not at fault.
WITH first_rejections AS (
    SELECT load_id, arg_min(concat('line ', line, ': ', "column", ' ', reason), line) AS example
    FROM ops.rejected_rows
    GROUP BY load_id
)

SELECT
    CASE
        WHEN status = 'refused' THEN message
        WHEN example IS NOT NULL
            THEN format('{}: rejected {:,} of its rows, such as {}.', file, rows_rejected, example)
        ELSE format('{}: keep or where leaves none of its {:,} rows.', file, rows_read)
    END AS cause
FROM ops.files
LEFT JOIN first_rejections USING (load_id)
WHERE (status = 'refused' OR (status = 'loaded' AND rows_read > 0))
    AND NOT EXISTS (FROM ops.files WHERE status = 'loaded' AND rows_loaded > 0)
ORDER BY file, cause
