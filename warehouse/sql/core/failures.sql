INSERT INTO newest
FROM changed
ANTI JOIN outranked USING (load_id, line)
WHERE failure_id IS NOT NULL;

-- Stretches are cut at every 5 km, so that a long track joins in linear time.
CREATE OR REPLACE TEMP TABLE placed AS
WITH stretches AS (
    SELECT
        asset_id, asset_type, track_id, km_from, coalesce(km_to, km_from) AS km_end,
        installed_on, removed_on,
        unnest(generate_series(floor(km_from / 5)::BIGINT, floor(km_end / 5)::BIGINT)) AS five_km
    FROM core.assets
    WHERE km_from IS NOT NULL AND (asset_id = root_id OR asset_type = 'rail')
        AND NOT list_contains($never_on_track, asset_type)
),

located AS (
    SELECT
        load_id, line, failed_on, track_id, km, floor(km / 5) AS five_km,
        -- Turnout codes carry a prefix of letters, as in ДУ.22.2.
        if(regexp_matches(defect_code, '^\pL{1,3}\.\d'), 'turnout', 'rail') AS likely_type
    FROM newest
    WHERE asset_id IS NULL
)

SELECT load_id, line, asset_id
FROM located
JOIN stretches
    ON located.track_id = stretches.track_id AND located.five_km = stretches.five_km
    AND km BETWEEN km_from AND km_end
QUALIFY row_number() OVER (
    PARTITION BY load_id, line
    ORDER BY
        failed_on < installed_on IS TRUE OR failed_on > removed_on IS TRUE,
        asset_type != likely_type,
        asset_type != 'rail',
        km = km_end,
        km_end - km_from,
        asset_id
) = 1;

-- A track's only rail section needs no km.
CREATE OR REPLACE TEMP TABLE whole_tracks AS
SELECT track_id, min(asset_id) AS asset_id
FROM core.assets
WHERE asset_type = 'rail'
GROUP BY track_id
HAVING count(*) = 1 AND count(km_from) = 0;

CREATE OR REPLACE TEMP TABLE newest AS
SELECT newest.* REPLACE (
    coalesce(newest.asset_id, placed.asset_id, whole_tracks.asset_id) AS asset_id
)
FROM newest
LEFT JOIN placed USING (load_id, line)
LEFT JOIN whole_tracks USING (track_id);

INSERT INTO unmatched
SELECT
    load_id, line, 'km', round(km, 6)::TEXT,
    'is on no asset of track "' || track_id || '"; the row is taken in once there is one'
FROM newest
WHERE asset_id IS NULL;

DELETE FROM newest WHERE asset_id IS NULL;
DROP TABLE placed;
DROP TABLE whole_tracks;
