SELECT * EXCLUDE (run_id, as_of)
FROM marts.backtest
ORDER BY asset_type <> '(all)', asset_type, level, origin DESC, model <> 'railcast', model
