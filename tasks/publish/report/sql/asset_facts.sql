-- An assembly's forecast is the one that includes its parts.
WITH ahead AS (
    SELECT entity_id AS asset_id, horizon_days, expected_failures, failures_lo, failures_hi
    FROM marts.failure_forecast
    WHERE level NOT IN ('station', 'network') AND horizon_days IN (365, 1825)
        AND entity_id IN (FROM listed)
    QUALIFY row_number() OVER (PARTITION BY entity_id, horizon_days ORDER BY level = 'asset') = 1
)
SELECT
    asset_id, status.station, status.asset_type, status.design, status.cohort, parent_id,
    status.track_id, status.km_from, status.km_to, status.installed_on, observed_from,
    is_active, is_assembly, status.is_stand_in, status.evidence,
    status.unit, if(is_age_known, status.usage, NULL) AS usage,
    coalesce(whole.failures, status.failures) AS failures,
    next_year.* EXCLUDE (asset_id, horizon_days),
    five_years.expected_failures AS expected_in_five_years,
    advice.interval_days, advice.base_interval_days, advice.binding_rule, advice.reason,
    advice.last_inspected_on, advice.next_due_on, advice.is_overdue,
    clusters.breaks AS recent_breaks,
    coalesce(renew_on, plan.due_on) AS renew_on, renew_part
FROM listed
JOIN marts.asset_status AS status USING (asset_id)
LEFT JOIN report_wholes AS whole USING (asset_id)
LEFT JOIN marts.inspection_intervals AS advice USING (asset_id)
LEFT JOIN marts.recent_breaks AS clusters USING (asset_id)
LEFT JOIN marts.renewal_plan AS plan USING (asset_id)
LEFT JOIN (FROM ahead WHERE horizon_days = 365) AS next_year USING (asset_id)
LEFT JOIN (FROM ahead WHERE horizon_days = 1825) AS five_years USING (asset_id)
ORDER BY asset_id
