INSERT INTO core.{dataset} BY NAME
FROM newest
WHERE asset_id IS NULL OR asset_id IN (SELECT asset_id FROM core.assets);

INSERT INTO unmatched
SELECT load_id, line, 'asset_id', asset_id, 'is not in assets; the row is taken in once it is'
FROM newest
WHERE asset_id IS NOT NULL AND asset_id NOT IN (SELECT asset_id FROM core.assets);
