SELECT
    asset_id, ($as_of - failed_on) // 365 AS years_back,
    sum(count)::BIGINT AS failures,
    coalesce(sum(count) FILTER (found_by = 'service'), 0)::BIGINT AS in_service
FROM report_logged
WHERE is_counted AND years_back < $years
GROUP BY ALL
ORDER BY ALL
