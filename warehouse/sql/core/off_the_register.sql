INSERT INTO unmatched
SELECT
    load_id, line, item, count, 'km', round(km, 6)::TEXT,
    'is on no asset of track "' || track_id || '"; the row is taken in once there is one'
FROM newest
WHERE asset_id IS NULL;

DELETE FROM newest WHERE asset_id IS NULL;
