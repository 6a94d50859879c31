DELETE FROM {raw} WHERE load_id = $load_id;

DELETE FROM ops.rejected_rows WHERE load_id = $load_id;

-- The entry stays as a record, and its rows still add up.
UPDATE ops.files
SET status = $status, rows_loaded = 0, rows_rejected = 0,
    rows_superseded = rows_read - rows_filtered
WHERE load_id = $load_id;
