-- Turnout codes carry a prefix of letters, as in ДУ.22.2.
CREATE OR REPLACE TEMP MACRO likely_type(asset_type, defect_code) AS
    coalesce(asset_type, if(regexp_matches(defect_code, '^\pL{1,3}\.\d'), 'turnout', 'rail'));

-- A clerk's "unknown" names no asset, unless the register has one of that name.
UPDATE newest
SET asset_id = NULL
WHERE regexp_full_match(asset_id, '(?i)\?+|unknown|not known|tb[acd]|неизвест(ен|но)')
    AND asset_id NOT IN (SELECT asset_id FROM core.assets);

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
        load_id, line, item, failed_on, track_id, km, floor(km / 5) AS five_km,
        asset_type AS logged_type,
        if(
            list_contains($elements, asset_type), 'turnout', likely_type(asset_type, defect_code)
        ) AS likely_type
    FROM newest
    WHERE asset_id IS NULL
)

SELECT load_id, line, item, asset_id
FROM located
JOIN stretches
    ON located.track_id = stretches.track_id AND located.five_km = stretches.five_km
    AND km BETWEEN km_from AND km_end
QUALIFY row_number() OVER (
    PARTITION BY load_id, line, item
    ORDER BY
        failed_on < installed_on IS TRUE OR failed_on > removed_on IS TRUE,
        asset_type IS DISTINCT FROM logged_type,
        asset_type != likely_type,
        asset_type != 'rail',
        km = km_end,
        km_end - km_from,
        asset_id
) = 1;

CREATE OR REPLACE TEMP TABLE newest AS
-- A track's only rail section needs no km, and a station's only asset of a type needs no id.
WITH whole_tracks AS (
    SELECT track_id, min(asset_id) AS asset_id
    FROM core.assets
    WHERE asset_type = 'rail'
    GROUP BY track_id
    HAVING count(*) = 1 AND count(km_from) = 0
),

only_ones AS (
    SELECT station, asset_type, min(asset_id) AS asset_id
    FROM core.assets
    GROUP BY station, asset_type
    HAVING count(*) = 1
)

SELECT newest.* REPLACE (
    coalesce(
        newest.asset_id, placed.asset_id, whole_tracks.asset_id,
        if(track_id IS NULL OR km IS NULL, only_ones.asset_id, NULL)
    ) AS asset_id
)
FROM newest
LEFT JOIN placed USING (load_id, line, item)
LEFT JOIN whole_tracks USING (track_id)
LEFT JOIN only_ones USING (station, asset_type);

DROP TABLE placed;
