-- Identifiers that the register lacks, each with one of its own that a reader would take it for.
CREATE OR REPLACE TEMP TABLE near_matches AS
WITH used AS (
    SELECT dataset, 'asset_id' AS kind, value AS name
    FROM ops.rejected_rows WHERE stage = 'matching' AND "column" = 'asset_id'
    UNION
    SELECT 'assets', 'parent_id', parent_id FROM core.assets WHERE root_id = asset_id
    UNION
    SELECT 'failures', 'track_id', track_id
    FROM raw.failures
    SEMI JOIN (FROM ops.rejected_rows WHERE stage = 'matching' AND "column" = 'km')
        USING (load_id, line)
    UNION
    SELECT 'tonnage', 'track_id', track_id FROM core.tonnage
    UNION
    SELECT DISTINCT 'axle_loads', 'track_id', track_id FROM core.axle_loads
    UNION
    SELECT 'inspections', 'track_id', track_id FROM core.inspections WHERE asset_id IS NULL
),

tracks AS (SELECT DISTINCT track_id AS name FROM core.assets WHERE track_id IS NOT NULL),

unknown AS (
    SELECT *, {look} AS look
    FROM used
    WHERE name IS NOT NULL AND NOT (kind = 'track_id' AND name IN (FROM tracks))
),

-- The numbers are a quick first sieve, since the full comparison is slow over a whole register.
registered AS (
    SELECT true AS is_track, name FROM tracks
    UNION ALL
    SELECT false, name FROM (SELECT asset_id AS name FROM core.assets)
    WHERE {numbers} IN (SELECT {numbers} FROM unknown WHERE kind != 'track_id')
)

SELECT
    dataset, kind, name,
    format(
        'assets has "{{}}", which differs in {{}}', min(twin),
        CASE
            WHEN upper(name) = upper(min(twin)) THEN 'case'
            WHEN length(name) = length(min(twin)) AND strlen(name) != strlen(min(twin))
                THEN 'Latin and Cyrillic letters'
            ELSE 'leading zeros, spaces or dashes'
        END
    ) AS hint
FROM unknown
JOIN (SELECT is_track, name AS twin, {look} AS look FROM registered) AS twins
    ON unknown.look = twins.look AND is_track = (kind = 'track_id')
GROUP BY dataset, kind, name;

-- Matching writes these reasons afresh whenever the register changes.
UPDATE ops.rejected_rows
SET reason = 'is not in assets; ' || hint
FROM near_matches AS near
WHERE stage = 'matching' AND "column" = 'asset_id' AND kind = 'asset_id' AND value = name
    AND rejected_rows.dataset = near.dataset;

UPDATE ops.rejected_rows
SET reason = format('is on track "{{}}", which no asset is on; {{}}', name, hint)
FROM raw.failures AS source
JOIN near_matches AS near ON near.dataset = 'failures' AND kind = 'track_id' AND name = track_id
WHERE rejected_rows.stage = 'matching' AND "column" = 'km'
    AND rejected_rows.load_id = source.load_id AND rejected_rows.line = source.line;
