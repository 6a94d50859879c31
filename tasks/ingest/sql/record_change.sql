-- Rows may move between a workbook's sheets, so the first of them carries the whole count.
UPDATE ops.files
SET rows_added = if(load_id = $first, $added, 0), rows_changed = if(load_id = $first, $changed, 0)
WHERE list_contains($heirs::BIGINT[], load_id);

UPDATE ops.files SET rows_removed = rows_removed + $removed WHERE load_id = $first;
