-- Across files a repeated key is a correction. Within one file it is more likely a slip.
WITH repeats AS (
    SELECT load_id, min(line) AS first_line, max(line) AS last_line, count(*) - 1 AS lost
    FROM raw.{dataset}
    WHERE {keyed} AND load_id IN (SELECT load_id FROM ops.files WHERE rows_superseded > 0)
    GROUP BY load_id, {key}
    HAVING count(*) > 1 AND ({differ})
)

SELECT
    'repeated_key',
    -- Many repeats mean that a column which tells the rows apart, such as the quarter, is not read.
    if(sum(lost) > $max_rejected_share * max(rows_read - rows_filtered), 'serious', 'warning'),
    file,
    format(
        '{{}}: of rows with the same {key}, only the last is used ({{:,}} dropped, such as line '
        || '{{}} for line {{}}). {remedy}',
        concat_ws(', sheet ', file, sheet), sum(lost)::BIGINT,
        min(first_line), arg_min(last_line, first_line)
    ),
    sum(lost)
FROM repeats
JOIN ops.files USING (load_id)
GROUP BY file, sheet
