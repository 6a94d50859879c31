-- Rows whose key a newer row has. Few keys repeat, and finding those first spares a wide sort.
CREATE OR REPLACE TEMP TABLE outranked AS
WITH rivals AS NOT MATERIALIZED (
    SELECT load_id, line, item, precedence, {key}, hash({key}) AS digest
    FROM changed
    JOIN load_order USING (load_id)
    WHERE {keyed}
)

SELECT load_id, line, item
FROM rivals
WHERE digest IN (SELECT digest FROM rivals GROUP BY digest HAVING count(*) > 1)
QUALIFY row_number() OVER (PARTITION BY {key} ORDER BY precedence DESC, line DESC, item DESC) > 1;
