-- A part takes what it leaves blank from its parent, but never its age.
INSERT INTO core.assets BY NAME
WITH RECURSIVE numbered AS (
    SELECT *, row_number() OVER (ORDER BY asset_id) - 1 AS asset_no FROM newest
),

family AS (
    SELECT
        *, NULL::BIGINT AS parent_no, asset_id AS root_id, asset_no AS root_no,
        asset_type AS root_type, installed_on AS root_installed_on
    FROM numbered
    WHERE parent_id IS NULL OR parent_id NOT IN (SELECT asset_id FROM newest)
    UNION ALL
    SELECT
        part.* REPLACE (
            coalesce(part.design, parent.design) AS design,
            coalesce(part.station, parent.station) AS station,
            coalesce(part.track_id, parent.track_id) AS track_id,
            if(
                part.km_from IS NULL AND coalesce(part.track_id = parent.track_id, true),
                parent.km_from, part.km_from
            ) AS km_from,
            if(
                part.km_from IS NULL AND coalesce(part.track_id = parent.track_id, true),
                parent.km_to, part.km_to
            ) AS km_to,
            coalesce(part.observed_from, parent.observed_from) AS observed_from,
            least(part.removed_on, parent.removed_on) AS removed_on,
            coalesce(part.traffic_share, parent.traffic_share) AS traffic_share,
            coalesce(part.base_interval_days, parent.base_interval_days) AS base_interval_days
        ),
        parent.asset_no, parent.root_id, parent.root_no, parent.root_type, parent.root_installed_on
    FROM numbered AS part
    JOIN family AS parent ON part.parent_id = parent.asset_id
)

SELECT * EXCLUDE (root_installed_on), coalesce(installed_on, root_installed_on) AS exists_from
FROM family
ORDER BY asset_no;

INSERT INTO unmatched
SELECT load_id, line, item, NULL, 'parent_id', parent_id, 'leads into a loop of parents'
FROM newest
ANTI JOIN core.assets USING (asset_id);
