SELECT
    count(*) FILTER (optimal_interval_days < current_interval_days) AS more_often,
    count(*) FILTER (optimal_interval_days > current_interval_days) AS less_often,
    sum(current_service_failures) AS current_breaks,
    sum(optimal_service_failures) AS optimal_breaks,
    sum(current_test_km) AS current_test_km,
    sum(optimal_test_km) AS optimal_test_km
FROM marts.inspection_budget
HAVING sum(current_service_failures) > 0
