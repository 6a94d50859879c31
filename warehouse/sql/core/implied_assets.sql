-- An asset takes each fact from the earliest failure that gives it, so later rows change nothing.
INSERT INTO core.assets BY NAME
WITH implied AS (
    SELECT
        implied_id AS asset_id, min(implied_as) AS implied_as, min(failed_on) AS first_seen_on,
        coalesce(arg_min(nullif(kind, 'asset'), (failed_on, kind)), 'asset') AS asset_type,
        arg_min(station, (failed_on, station)) AS station,
        arg_min(track_id, (failed_on, track_id, km)) FILTER (implied_as = 'asset') AS track_id,
        arg_min(km, (failed_on, track_id, km))
            FILTER (implied_as = 'asset' AND kind != 'rail' AND track_id IS NOT NULL) AS km_from
    FROM unplaced
    WHERE implied_as != 'section'
    GROUP BY implied_id
    UNION ALL BY NAME
    SELECT
        *, stretch_name(track_id, km_from, km_to) AS asset_id, 'section' AS implied_as,
        'rail' AS asset_type
    FROM implied_sections
),

added AS (
    FROM implied
    ANTI JOIN core.assets USING (asset_id)
    QUALIFY row_number() OVER (PARTITION BY asset_id ORDER BY implied_as) = 1
)

SELECT
    *, asset_id AS root_id, asset_type AS root_type, asset_no AS root_no
FROM (
    SELECT
        *,
        (SELECT coalesce(max(asset_no) + 1, 0) FROM core.assets)
            + row_number() OVER (ORDER BY asset_id) - 1 AS asset_no
    FROM added
)
ORDER BY asset_no;

DROP TABLE unplaced;
DROP TABLE implied_sections;
