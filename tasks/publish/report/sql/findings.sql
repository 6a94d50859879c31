SELECT check_name, severity, subject, affected, message
FROM ops.data_quality
ORDER BY list_position(['serious', 'warning', 'info'], severity), affected DESC, message
