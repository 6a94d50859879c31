SELECT
    asset_id, whole.station, whole.asset_type, design, track_id, km_from, km_to,
    advice.interval_days, advice.base_interval_days, advice.binding_rule, reason, is_target_missed,
    advice.evidence, advice.next_due_on, advice.is_overdue
FROM report_wholes AS whole
JOIN marts.inspection_intervals AS advice USING (asset_id)
WHERE whole.interval_days < whole.base_interval_days
ORDER BY whole.interval_days / whole.base_interval_days, expected_failures DESC, asset_id
