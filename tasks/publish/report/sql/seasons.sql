SELECT * EXCLUDE (run_id, as_of)
FROM marts.seasons
ORDER BY max(factor) OVER (PARTITION BY asset_type) DESC, asset_type, month
