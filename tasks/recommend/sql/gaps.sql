-- The days between the two tests around each of `failures`, at the middle of its asset.
-- `places` has a row for each id that names the asset in an inspection: its own, and its wholes'.
WITH counted AS (
    SELECT inspected_on, asset_id, track_id, km_from, km_to
    FROM core.inspections
    WHERE inspected_on <= $as_of AND (method IS NULL OR list_contains($methods::VARCHAR[], method))
),

tests AS (
    SELECT asset_no, inspected_on AS day FROM places JOIN counted ON counted.asset_id = named_by
    UNION
    SELECT asset_no, inspected_on
    FROM places
    JOIN counted USING (track_id)
    WHERE counted.asset_id IS NULL AND named_by = places.asset_id AND (
        counted.km_from IS NULL
        OR (places.km_from + places.km_to) / 2
            BETWEEN counted.km_from - 0.01 AND coalesce(counted.km_to, counted.km_from) + 0.01
    )
),

gaps AS (
    SELECT asset_no, day, day - lag(day) OVER (PARTITION BY asset_no ORDER BY day) AS gap
    FROM tests
    QUALIFY gap IS NOT NULL
),

-- A gap over three times those beside it is taken for a hole in the records, not in the testing.
-- A single gap cannot be judged, so it does not count.
judged AS (
    SELECT
        asset_no, day, day - gap::INTEGER AS opened_on,
        greatest(lag(gap) OVER in_turn, lead(gap) OVER in_turn) AS beside,
        if(gap > 3 * beside, beside, gap) AS days
    FROM gaps
    WINDOW in_turn AS (PARTITION BY asset_no ORDER BY day)
    QUALIFY beside IS NOT NULL
),

usual AS (
    SELECT asset_no, median(days) AS days FROM judged GROUP BY asset_no
)

SELECT row, if(failed_on > opened_on, judged.days, usual.days)::DOUBLE AS gap_days
FROM failures
JOIN usual USING (asset_no)
ASOF LEFT JOIN judged ON judged.asset_no = failures.asset_no AND failed_on <= day
