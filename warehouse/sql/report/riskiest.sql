SELECT
    asset_id, station, asset_type, design, track_id, km_from, km_to, unit,
    if(is_age_known, usage, NULL) AS usage,
    failures, failures_per_km, expected_failures, failures_lo, failures_hi, evidence,
    interval_days, base_interval_days, next_due_on, is_overdue, renew_on, renew_part,
    if(interval_days = base_interval_days, NULL, binding_rule) AS binding_rule
FROM report_wholes
WHERE asset_type = $asset_type
ORDER BY expected_failures DESC, asset_id
