WITH contested AS (
    SELECT DISTINCT track_id
    FROM usage.cuts
    SEMI JOIN (FROM usage.slices WHERE is_contested) USING (piece_no)
),

holes AS (
    SELECT track_id, min((start, stop - 1)) AS first_gap
    FROM usage.gaps
    JOIN usage.cuts USING (piece_no)
    WHERE NOT is_first AND NOT is_last
    GROUP BY track_id
)

SELECT
    'tonnage_overlap', 'warning', min(track_id),
    format(
        'Some tracks have tonnage rows for the same place and day ({:,}, such as {}). These are not '
        || 'added: the newer file wins, then the finer row. To add them, set combine = "sum".',
        count(*), min(track_id)
    ),
    count(*)
FROM contested
HAVING count(*) > 0
UNION ALL
SELECT
    'tonnage_gap', 'warning', min(track_id),
    format(
        'Some tracks have gaps in their tonnage ({:,}, such as {} from {} to {}). These are estimated '
        || 'from the nearest records: see estimated_share in marts.asset_status.',
        count(*), min(track_id), arg_min(first_gap, track_id)[1], arg_min(first_gap, track_id)[2]
    ),
    count(*)
FROM holes
HAVING count(*) > 0
UNION ALL
SELECT
    'traffic_step', 'warning', min(track_id),
    format(
        'Traffic has moved to a new level on some tracks ({:,}, such as {}, now {:.3g} Mt a year). '
        || 'Their forecasts and intervals follow that level, not the last year''s mean.',
        count(DISTINCT track_id), min(track_id), arg_min(per_year, (track_id, km))
    ),
    count(DISTINCT track_id)
FROM usage.gaps
JOIN usage.cuts USING (piece_no)
WHERE has_step
HAVING count(*) > 0
