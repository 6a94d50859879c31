WITH problems AS (FROM ops.data_quality WHERE NOT list_contains($not_about_data, check_name)),
rails AS (
    SELECT
        sum(service_failures::DECIMAL(18, 8))::DOUBLE AS breaks,
        sum((km_to - km_from)::DECIMAL(18, 6))::DOUBLE AS km
    FROM report_wholes
    WHERE asset_type = 'rail' AND km_to > km_from AND service_failures IS NOT NULL
)
SELECT
    count(*) AS assets,
    count(interval_days) AS advised,
    count(is_overdue) AS with_inspections,
    count(*) FILTER (is_stand_in) AS stand_ins,
    (SELECT breaks / km FROM rails) AS service_failures_per_km,
    (
        SELECT sum(count) FILTER (failed_on > $as_of - 365)::BIGINT
        FROM marts.failures WHERE is_counted
    ) AS failures_last_year,
    (SELECT count(*) FROM problems WHERE severity = 'serious') AS serious,
    (SELECT count(*) FROM problems WHERE severity = 'warning') AS warnings
FROM report_wholes
