SELECT
    asset_id, station, asset_type, design, track_id, km_from, km_to,
    interval_days, base_interval_days, binding_rule, reason, is_target_missed,
    interval_evidence AS evidence, next_due_on, is_overdue
FROM report_wholes
WHERE interval_days < base_interval_days
ORDER BY interval_days / base_interval_days, expected_failures DESC, asset_id
