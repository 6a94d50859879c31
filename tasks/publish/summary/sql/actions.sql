-- A turnout or machine is inspected as a whole, so its parts are not counted.
WITH intervals AS (
    SELECT
        count(*) AS assets, count(is_overdue) AS on_record,
        count(*) FILTER (is_overdue) AS overdue,
        count(*) FILTER (interval_days < base_interval_days) AS shortened,
        count(*) FILTER (is_target_missed) AS missed
    FROM marts.inspection_intervals
    SEMI JOIN (FROM marts.asset_status WHERE parent_id IS NULL) USING (asset_id)
),
schedule AS (
    SELECT count(*) AS runs, sum(length_km) AS run_km, min(planned_on) AS first_run_on
    FROM marts.inspection_schedule
)
SELECT
    *,
    EXISTS (FROM marts.renewal_plan) AS can_date_renewals,
    (SELECT coalesce(sum(renewals_due), 0) FROM marts.station_summary) AS renewals,
    (SELECT count(*) FROM marts.renewal_projects WHERE due_on <= as_of + 365) AS projects
FROM intervals, schedule
