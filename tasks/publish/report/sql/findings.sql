SELECT check_name, severity, subject, affected, message
FROM ops.data_quality
WHERE NOT list_contains($not_about_data, check_name)
ORDER BY list_position(['serious', 'warning', 'info'], severity), affected DESC, message
