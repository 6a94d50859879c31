SELECT file, sha256, status = 'forgotten' AS is_forgotten, signature, reading_settings
FROM ops.files
JOIN raw.signatures USING (file)
WHERE status IN ('loaded', 'forgotten')
QUALIFY row_number() OVER (PARTITION BY file ORDER BY load_id DESC) = 1
