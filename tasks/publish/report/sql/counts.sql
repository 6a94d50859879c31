SELECT
    count(*) AS assets,
    count(*) FILTER (is_overdue IS NULL) AS without_inspections,
    (SELECT count(*) FROM ops.data_quality WHERE severity = 'serious') AS serious,
    (SELECT count(*) FROM ops.data_quality WHERE severity = 'warning') AS warnings
FROM report_wholes
