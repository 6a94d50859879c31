SELECT
    spans.* RENAME (laid_on AS installed_on), unit,
    share * per_year * if(unit = 'Mt', 1 + $traffic_growth, 1) AS annual_usage,
    is_assumed AS is_usage_assumed, has_step AS has_traffic_step,
    coalesce($as_of - next_record_due >= $stale_after_days, false) AS is_usage_stale
FROM usage.spans
JOIN usage.meters USING (meter_no)
