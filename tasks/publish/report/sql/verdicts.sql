SELECT * EXCLUDE (run_id, as_of)
FROM marts.backtest_verdict
ORDER BY is_headline DESC, asset_type <> '(all)', asset_type, level DESC
