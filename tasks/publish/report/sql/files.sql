SELECT
    file, sheet, dataset, status, message, warnings,
    rows_read, rows_loaded, rows_rejected, rows_filtered, rows_superseded
FROM ops.files
WHERE status IN ('refused', 'waiting', 'loaded')
ORDER BY status = 'loaded', rows_rejected DESC, file, sheet
