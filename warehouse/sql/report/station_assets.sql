-- `place` counts down each of a station's three lists, so that each can be cut short alike.
SELECT
    station, asset_id, asset_type, design, track_id, km_from, km_to, unit,
    if(asset_type = 'rail', cohort, NULL) AS cohort,
    if(is_age_known, usage, NULL) AS usage,
    failures, failures_per_km, expected_failures, failures_lo, failures_hi, evidence,
    interval_days, base_interval_days, next_due_on, is_overdue, renew_on, renew_part,
    if(interval_days = base_interval_days, NULL, binding_rule) AS binding_rule,
    row_number() OVER by_urgency AS place,
    count(*) OVER list AS total
FROM report_wholes
WINDOW
    list AS (PARTITION BY station, asset_type = 'rail', asset_type = 'turnout'),
    by_urgency AS (list ORDER BY is_overdue IS NOT TRUE, expected_failures DESC, asset_id)
ORDER BY place, asset_id
