INSERT INTO core.{dataset} BY NAME
SELECT newest.*, asset_no
FROM newest
LEFT JOIN core.assets USING (asset_id)
WHERE newest.asset_id IS NULL OR asset_no IS NOT NULL;

INSERT INTO unmatched
SELECT
    load_id, line, item, {count}, 'asset_id', asset_id,
    'is not in assets; the row is taken in once it is'
FROM newest
ANTI JOIN core.assets USING (asset_id)
WHERE asset_id IS NOT NULL;
