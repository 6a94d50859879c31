SELECT asset_id, name, if(length(value) > 200, left(value, 200) || '…', value) AS value
FROM marts.asset_attributes
SEMI JOIN listed USING (asset_id)
ORDER BY asset_id, name
