-- Drops the earlier rows of a load that have the key of one just added to it.
CREATE OR REPLACE TEMP TABLE corrected AS
SELECT old.rowid AS row_no, old.line, {units} AS units
FROM (SELECT rowid, * FROM {raw} WHERE load_id = $load_id AND line <= $after_line) AS old
SEMI JOIN (FROM {raw} WHERE load_id = $load_id AND line > $after_line) AS new ON {same_key};

DELETE FROM {raw} WHERE rowid IN (SELECT row_no FROM corrected);

SELECT count(DISTINCT line) AS n_lines, count(*) AS n_rows, coalesce(sum(units), 0) AS units
FROM corrected;
