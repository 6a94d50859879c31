FROM report_logged
ORDER BY asset_id, failed_on DESC, part_id, km, defect_code, found_by, count, why_not_counted
