SELECT * EXCLUDE (run_id, as_of)
FROM marts.risk_factors
ORDER BY asset_type, factor, rate_ratio DESC, level
