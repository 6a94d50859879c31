SELECT asset_id, days_ahead, reliability
FROM marts.assembly_curves
SEMI JOIN listed USING (asset_id)
ORDER BY asset_id, days_ahead
