-- Every query in this folder gives findings: check, severity, subject, message, rows affected.
SELECT 'file_' || status, if(status = 'refused', 'serious', 'warning'), file, message, NULL
FROM ops.files
WHERE status IN ('refused', 'waiting')
UNION ALL
SELECT 'reading_note', 'warning', file, unnest(string_split(warnings, chr(10))), NULL
FROM ops.files
WHERE status = 'loaded' AND warnings IS NOT NULL
UNION ALL
SELECT
    'too_many_rejected_rows', 'serious', file,
    format(
        '{}: rejected {:,} of {:,} rows{}. ops.rejected_rows gives the line and cause of each.',
        concat_ws(', sheet ', file, sheet), rows_rejected, rows_read - rows_filtered,
        if(counted != rows_rejected, format(', which hold {:.0f}% of its counts', 100 * share), '')
    ),
    rows_rejected
FROM (
    SELECT *, coalesce(counted / nullif(count_read, 0), 0) AS share
    FROM ops.files
    JOIN (
        SELECT load_id, sum(coalesce(count, 1)) AS counted FROM ops.rejected_rows GROUP BY load_id
    ) USING (load_id)
)
WHERE status = 'loaded'
    AND greatest(share, rows_rejected / (rows_read - rows_filtered)) > $max_rejected_share
UNION ALL
SELECT
    'superseded_rows', 'info', file,
    format(
        '{}: rows that others repeat or correct count once ({:,}).',
        concat_ws(', sheet ', file, sheet), rows_superseded
    ),
    rows_superseded
FROM ops.files
WHERE status = 'loaded' AND rows_superseded > 0
UNION ALL
SELECT
    'likely_duplicates', 'serious', min(file),
    format(
        '{} are copies of one file, and combine = "sum" adds them. If that is not meant, withdraw '
        || 'one with railcast forget.',
        string_agg(DISTINCT file, ' and ' ORDER BY file)
    ),
    NULL
FROM ops.files
WHERE status = 'loaded' AND dataset = 'tonnage' AND combine = 'sum' AND rows_loaded > 0
GROUP BY sha256
HAVING count(DISTINCT file) > 1
