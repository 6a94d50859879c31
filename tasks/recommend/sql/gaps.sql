-- The days between the two tests around each of `failures`, at the middle of its asset.
-- `places` has a row for each id that names the asset in an inspection: its own, and its wholes'.
WITH rounds AS MATERIALIZED (
    SELECT
        row_number() OVER () AS round_no, asset_id, track_id, km_from, km_to,
        list(inspected_on) AS days
    FROM core.inspections
    WHERE inspected_on <= $as_of AND (method IS NULL OR list_contains($methods::VARCHAR[], method))
    GROUP BY asset_id, track_id, km_from, km_to
),

covering AS (
    SELECT asset_no, round_no FROM places JOIN rounds ON rounds.asset_id = named_by
    UNION ALL
    SELECT asset_no, round_no
    FROM places
    JOIN rounds USING (track_id)
    WHERE rounds.asset_id IS NULL AND named_by = places.asset_id AND (
        rounds.km_from IS NULL
        OR (places.km_from + places.km_to) / 2
            BETWEEN rounds.km_from - 0.01 AND coalesce(rounds.km_to, rounds.km_from) + 0.01
    )
),

-- Assets that the same rounds cover share one series of tests, which is worked out once.
series AS MATERIALIZED (
    SELECT asset_no, round_nos, min(asset_no) OVER (PARTITION BY round_nos) AS series_no
    FROM (SELECT asset_no, list_sort(list(round_no)) AS round_nos FROM covering GROUP BY asset_no)
),

tests AS (
    SELECT DISTINCT series_no, unnest(days) AS day
    FROM (SELECT series_no, unnest(round_nos) AS round_no FROM series WHERE asset_no = series_no)
    JOIN rounds USING (round_no)
),

gaps AS (
    SELECT series_no, day, day - lag(day) OVER (PARTITION BY series_no ORDER BY day) AS gap
    FROM tests
    QUALIFY gap IS NOT NULL
),

-- A gap over three times those beside it is taken for a hole in the records, not in the testing.
-- A single gap cannot be judged, so it does not count.
judged AS MATERIALIZED (
    SELECT
        series_no, day, day - gap::INTEGER AS opened_on,
        greatest(lag(gap) OVER in_turn, lead(gap) OVER in_turn) AS beside,
        if(gap > 3 * beside, beside, gap) AS days
    FROM gaps
    WINDOW in_turn AS (PARTITION BY series_no ORDER BY day)
    QUALIFY beside IS NOT NULL
),

usual AS (
    SELECT series_no, median(days) AS days FROM judged GROUP BY series_no
)

SELECT row, if(failed_on > opened_on, judged.days, usual.days)::DOUBLE AS gap_days
FROM failures
JOIN series USING (asset_no)
JOIN usual USING (series_no)
ASOF LEFT JOIN judged ON judged.series_no = series.series_no AND failed_on <= day
