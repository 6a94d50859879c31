-- Those that have gone longest without an inspection, for their interval, come first.
SELECT
    asset_id, station, asset_type, design, track_id, km_from, km_to,
    interval_days, base_interval_days, binding_rule, last_inspected_on, next_due_on, is_overdue,
    expected_failures, failures_lo, failures_hi
FROM report_wholes
WHERE is_overdue
ORDER BY
    ($as_of - last_inspected_on) / interval_days DESC NULLS FIRST, expected_failures DESC, asset_id
