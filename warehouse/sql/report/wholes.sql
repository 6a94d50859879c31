-- A row for each asset in service that is no part of another: what an inspector visits.
CREATE OR REPLACE TEMP TABLE report_wholes AS
WITH RECURSIVE members AS (
    SELECT asset_id AS whole_id, asset_id, asset_type, failures, is_assembly
    FROM marts.asset_status
    WHERE parent_id IS NULL AND is_active
    UNION ALL
    SELECT whole_id, part.asset_id, part.asset_type, part.failures, part.is_assembly
    FROM members JOIN marts.asset_status AS part ON part.parent_id = members.asset_id
    WHERE members.is_assembly
),
rolled_up AS (
    SELECT
        whole_id AS asset_id,
        sum(failures)::BIGINT AS failures,
        min(due_on) AS renew_on,
        arg_min(members.asset_type, (due_on, members.asset_id))
            FILTER (due_on IS NOT NULL AND members.asset_id <> whole_id) AS renew_part,
        max(failures_per_km) FILTER (members.asset_id = whole_id) AS failures_per_km
    FROM members LEFT JOIN marts.renewal_plan USING (asset_id)
    GROUP BY whole_id
),
next_year AS (
    SELECT entity_id AS asset_id, level, expected_failures, failures_lo, failures_hi
    FROM marts.failure_forecast
    WHERE horizon_days = 365 AND level IN ('asset', 'turnout', 'assembly')
)
SELECT
    status.asset_id, status.station, status.asset_type, design, cohort,
    track_id, km_from, km_to, is_age_known, unit, usage, status.evidence,
    rolled_up.failures, renew_on, renew_part, failures_per_km,
    expected_failures, failures_lo, failures_hi,
    interval_days, base_interval_days, binding_rule, reason, is_target_missed,
    advice.evidence AS interval_evidence, last_inspected_on, next_due_on, is_overdue
FROM marts.asset_status AS status
JOIN rolled_up USING (asset_id)
LEFT JOIN marts.inspection_intervals AS advice USING (asset_id)
LEFT JOIN next_year
    ON next_year.asset_id = status.asset_id
    AND (level <> 'asset') = (is_assembly OR status.asset_type = 'turnout')
