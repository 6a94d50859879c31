-- When each asset was last inspected whole, by one of $methods or a blank one.
-- `places` has asset_no, asset_id, and for assets on a track its track_id, km_from and km_to.
WITH rounds AS (
    SELECT
        asset_id,
        if(asset_id IS NULL, track_id, NULL) AS track_id,
        if(asset_id IS NULL, km_from, NULL) AS km_from,
        if(asset_id IS NULL, coalesce(km_to, km_from), NULL) AS km_to,
        max(inspected_on) AS day
    FROM core.inspections
    WHERE inspected_on <= $as_of AND (method IS NULL OR list_contains($methods::VARCHAR[], method))
    GROUP BY ALL
),

-- A stretch reaches 10 m past its ends, since registers and logs round differently.
stretches AS (
    SELECT
        asset_no, day, places.km_from AS start_km, places.km_to AS end_km,
        rounds.km_from - 0.01 AS from_km, rounds.km_to + 0.01 AS to_km,
        rounds.km_from IS NULL OR (from_km <= start_km AND to_km >= end_km) AS is_whole
    FROM places
    JOIN rounds USING (track_id)
    WHERE rounds.km_from IS NULL
        OR (rounds.km_from - 0.01 <= places.km_to AND rounds.km_to + 0.01 >= places.km_from)
),

whole AS (
    SELECT asset_no, max(day) AS day
    FROM (
        SELECT asset_no, day FROM stretches WHERE is_whole
        UNION ALL
        SELECT asset_no, day FROM places JOIN rounds USING (asset_id)
    )
    GROUP BY asset_no
),

pieces AS (
    SELECT stretches.*
    FROM stretches
    LEFT JOIN whole USING (asset_no)
    WHERE NOT is_whole AND coalesce(stretches.day > whole.day, true)
),

-- The longest-unseen spot of a section lies at its start, or just after the end of a piece.
spots AS (
    SELECT asset_no, start_km AS km FROM pieces
    UNION
    SELECT asset_no, to_km FROM pieces WHERE to_km < end_km
),

seen AS (
    SELECT spots.asset_no, max(day) AS day
    FROM spots
    LEFT JOIN pieces ON pieces.asset_no = spots.asset_no AND from_km <= km AND km < to_km
    GROUP BY spots.asset_no, km
),

piecewise AS (
    SELECT asset_no, min(day) AS day FROM seen GROUP BY asset_no HAVING count(day) = count(*)
)

SELECT asset_no, greatest(whole.day, piecewise.day) AS last_inspected_on
FROM whole
FULL JOIN piecewise USING (asset_no)
