-- Among those already due, rail sections come first, and then the most worn.
SELECT
    asset_id, plan.station, plan.asset_type, design, track_id, km_from, km_to,
    due_on, due_on_lo, due_on_hi, usage, plan.unit, reason, plan.evidence
FROM marts.renewal_plan AS plan
JOIN marts.asset_status USING (asset_id)
WHERE due_on <= $as_of + 365
ORDER BY due_on, failures_per_km DESC NULLS LAST, reliability, asset_id
