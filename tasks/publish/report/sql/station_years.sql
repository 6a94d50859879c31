-- Years are counted back from as_of, so that each is as long as the year that is forecast.
SELECT
    station, ($as_of - failed_on) // 365 AS years_back,
    sum(count)::BIGINT AS failures,
    coalesce(sum(count) FILTER (found_by = 'service'), 0)::BIGINT AS in_service
FROM marts.failures
WHERE is_counted AND years_back < $years
GROUP BY ALL
ORDER BY ALL
