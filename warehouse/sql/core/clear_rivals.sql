CREATE OR REPLACE TEMP VIEW touched AS
SELECT DISTINCT {shared} FROM raw.{dataset} WHERE load_id IN (SELECT load_id FROM core.pending);

CREATE OR REPLACE TEMP VIEW changed AS FROM raw.{dataset} WHERE {shared} IN (FROM touched);

DELETE FROM core.{dataset} WHERE {shared} IN (FROM touched);

DELETE FROM ops.rejected_rows
WHERE stage = 'matching'
    AND (load_id, line, coalesce(item, 0)) IN (SELECT load_id, line, item FROM changed);
