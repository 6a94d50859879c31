SELECT asset_no, failed_on, defect_code, found_by, stage, restored_on, km, count
FROM usage.logged
WHERE why_not_counted IS NULL
ORDER BY ALL
