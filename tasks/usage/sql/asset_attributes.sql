-- Most assets share their cells with others, so each set of them is taken apart once.
WITH cells AS (
    SELECT extra, unnest(map_keys(named)) AS name, unnest(map_values(named)) AS value
    FROM (
        SELECT extra, extra::JSON::MAP(TEXT, TEXT) AS named
        FROM (SELECT DISTINCT extra FROM core.assets)
    )
)

SELECT asset_id, name, value FROM usage.register JOIN cells USING (extra) WHERE value != ''
