SELECT
    planned_on,
    count(*) AS runs,
    sum(length_km::DECIMAL(18, 6))::DOUBLE AS km,
    count(*) FILTER (days_late > 0) AS late_runs
FROM marts.inspection_schedule
GROUP BY planned_on
ORDER BY planned_on
