CREATE OR REPLACE TEMP MACRO stretch_name(track_id, km_from, km_to) AS
    format('{} km {:.10g}-{:.10g}', track_id, km_from, km_to);

-- Each failure that needs an asset, with the asset that it implies. A registered asset cuts a
-- section short. A failure known only by its station never needs leave to have a stand-in.
CREATE OR REPLACE TEMP TABLE unplaced AS
WITH lacking AS (
    SELECT
        *, asset_id IS NULL AND track_id IS NOT NULL AND km IS NOT NULL AS is_by_km,
        floor(km / $section_km + 1e-9) AS section_no
    FROM newest
    WHERE if($is_open, true, asset_id IS NULL AND NOT is_by_km)
        AND (asset_id IS NULL OR asset_id NOT IN (SELECT asset_id FROM core.assets))
),

rails AS (
    SELECT track_id AS on_track, km_from, km_to FROM core.assets WHERE asset_type = 'rail'
),

bounded AS (
    SELECT
        lacking.*,
        if(is_by_km, likely_type(asset_type, defect_code), coalesce(asset_type, 'asset')) AS kind,
        greatest(round(section_no * $section_km, 6), before.km_to) AS start_km,
        least(round((section_no + 1) * $section_km, 6), after.km_from) AS end_km
    FROM lacking
    ASOF LEFT JOIN rails AS before ON before.on_track = track_id AND km >= before.km_to
    ASOF LEFT JOIN rails AS after ON after.on_track = track_id AND km <= after.km_from
)

SELECT
    load_id, line, item, failed_on, station, track_id, km, section_no, start_km, end_km, kind,
    CASE
        WHEN asset_id IS NOT NULL THEN 'asset'
        WHEN is_by_km AND kind = 'rail' THEN 'section'
        ELSE 'stand_in'
    END AS implied_as,
    if(is_by_km, stretch_name(track_id, start_km, end_km), station) AS place,
    coalesce(asset_id, place || if(implied_as = 'section', '', ' (' || kind || ')')) AS implied_id
FROM bounded;

UPDATE newest
SET asset_id = implied_id
FROM unplaced
WHERE newest.asset_id IS NULL
    AND newest.load_id = unplaced.load_id AND newest.line = unplaced.line
    AND newest.item = unplaced.item;
