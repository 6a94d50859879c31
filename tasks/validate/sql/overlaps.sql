WITH outranked AS MATERIALIZED (
    SELECT source.*, file, rows_loaded
    FROM raw.failures AS source
    JOIN ops.files USING (load_id)
    WHERE rows_superseded > 0
),

-- A correction changes a failure's day or its place. Another depot's failure differs in both.
clashes AS (
    SELECT lost.file, winner.file AS other, failure_id
    FROM outranked AS lost
    JOIN core.failures AS kept USING (failure_id)
    JOIN ops.files AS winner ON winner.load_id = kept.load_id
    WHERE lost.load_id != kept.load_id AND lost.failed_on != kept.failed_on
        AND (lost.asset_id = kept.asset_id) IS NOT TRUE
        AND (lost.track_id = kept.track_id AND lost.km = kept.km) IS NOT TRUE
),

-- The days over which a newer export repeats an older one that is still partly in use.
repeated AS (
    SELECT
        older.load_id, min(newer.file) AS other, count(*) AS n_repeated,
        min(older.failed_on) AS first_day, max(older.failed_on) AS last_day
    FROM outranked AS older
    JOIN core.failures AS kept
        ON older.failed_on = kept.failed_on AND older.load_id != kept.load_id
        AND coalesce(older.asset_id, older.track_id) = if(older.asset_id IS NULL, kept.track_id, kept.asset_id)
        AND older.km IS NOT DISTINCT FROM kept.km
    JOIN ops.files AS newer ON newer.load_id = kept.load_id
    WHERE older.rows_loaded > 0
    GROUP BY older.load_id
),

left_over AS (
    SELECT load_id, other, min(line) AS line, count(*) AS n
    FROM core.failures
    JOIN repeated USING (load_id)
    WHERE failed_on > first_day AND failed_on < last_day
    GROUP BY load_id, other, n_repeated
    HAVING n <= n_repeated
    UNION ALL
    SELECT load_id, 'a newer file', min(line), count(*)
    FROM core.assets
    JOIN ops.files USING (load_id)
    WHERE rows_superseded > rows_loaded
        AND load_id < (SELECT max(load_id) FROM ops.files WHERE dataset = 'assets' AND rows_loaded > 0)
    GROUP BY load_id
)

SELECT
    'failure_id_reused', 'serious', file,
    format(
        '{}: failures are not counted because {} gives their failure_id to another day and place '
        || '({:,}, such as "{}"). If each file has its own numbering, set columns = {{ failure_id = "" }} '
        || 'in their [[sources]] entry.',
        file, min(other), count(*), arg_min(failure_id, (other, failure_id))
    ),
    count(*)
FROM clashes
GROUP BY file
UNION ALL
SELECT
    'left_over_rows', 'warning', file,
    format(
        '{}: {} repeats most of its rows but leaves out some, which still count ({:,}, such as line '
        || '{}). If they were corrected or struck out there, withdraw this file with railcast forget.',
        concat_ws(', sheet ', file, sheet), other, n, line
    ),
    n
FROM left_over
JOIN ops.files USING (load_id)
