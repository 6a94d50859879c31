SELECT asset_id, name, value
FROM (
    SELECT asset_id, unnest(map_keys(cells)) AS name, unnest(map_values(cells)) AS value
    FROM (
        SELECT asset_id, extra::JSON::MAP(TEXT, TEXT) AS cells
        FROM usage.register WHERE extra IS NOT NULL
    )
)
WHERE value != ''
