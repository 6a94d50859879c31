-- Few parts have parts of their own, so only those are traced up to their whole. This stands
-- apart, since DuckDB reads every column of every table in a statement that recurses.
CREATE OR REPLACE TEMP TABLE tops AS
WITH RECURSIVE inner_assemblies AS (
    SELECT asset_id, parent_id FROM marts.asset_status WHERE is_assembly AND parent_id IS NOT NULL
),
ancestors AS (
    FROM inner_assemblies
    UNION
    SELECT ancestors.asset_id, above.parent_id
    FROM ancestors JOIN inner_assemblies AS above ON above.asset_id = ancestors.parent_id
)
SELECT asset_id AS parent_id, parent_id AS whole_id
FROM ancestors
WHERE parent_id NOT IN (SELECT asset_id FROM inner_assemblies);

-- A row for each asset in service that is no part of another: what an inspector visits.
CREATE OR REPLACE TEMP TABLE report_wholes AS
WITH parts AS (
    SELECT
        coalesce(whole_id, parent_id) AS asset_id,
        sum(failures)::BIGINT AS part_failures,
        min(due_on) AS part_due_on,
        -- The hash settles ties between types the same way on every run.
        arg_min(status.asset_type, (due_on - $as_of) + hash(status.asset_type) % 997 / 997)
            AS first_part
    FROM marts.asset_status AS status
    LEFT JOIN marts.renewal_plan USING (asset_id)
    LEFT JOIN tops USING (parent_id)
    WHERE parent_id IS NOT NULL
    GROUP BY 1
),
next_year AS (
    SELECT
        entity_id AS asset_id, level <> 'asset' AS is_with_parts,
        expected_failures, failures_lo, failures_hi
    FROM marts.failure_forecast
    WHERE horizon_days = 365 AND level IN ('asset', 'turnout', 'assembly')
),
wholes AS (
    SELECT *, is_assembly OR asset_type = 'turnout' AS is_with_parts
    FROM marts.asset_status
    WHERE parent_id IS NULL AND is_active
)
SELECT
    asset_id, wholes.station, wholes.asset_type, design, cohort, track_id, km_from, km_to,
    installed_on, is_stand_in, wholes.unit, if(is_age_known, usage, NULL) AS usage, wholes.evidence,
    failures + coalesce(part_failures, 0) AS failures,
    if(is_age_known, failures_per_km, NULL) AS failures_per_km,
    least(due_on, part_due_on) AS renew_on,
    if(due_on <= part_due_on, NULL, first_part) AS renew_part,
    expected_failures, failures_lo, failures_hi,
    interval_days, base_interval_days, last_inspected_on, next_due_on, is_overdue,
    expected_service_failures_per_year AS service_failures,
    clusters.breaks AS recent_breaks,
    if(interval_days = base_interval_days, NULL, advice.binding_rule) AS binding_rule
FROM wholes
LEFT JOIN parts USING (asset_id)
LEFT JOIN marts.renewal_plan USING (asset_id)
LEFT JOIN marts.inspection_intervals AS advice USING (asset_id)
LEFT JOIN (SELECT asset_id, breaks FROM marts.recent_breaks) AS clusters USING (asset_id)
LEFT JOIN next_year USING (asset_id, is_with_parts);

DROP TABLE tops;
