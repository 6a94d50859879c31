-- Each track that has a km, the riskiest first. Diagrams are drawn until their marks run out.
WITH tracks AS (
    SELECT
        track_id,
        min(km_from) AS km_from,
        max(coalesce(km_to, km_from)) AS km_to,
        count(*) AS assets,
        count(DISTINCT station) AS stations,
        arg_min(station, (km_from, station)) FILTER (km_from IS NOT NULL) AS first_station,
        arg_max(station, (km_from, station)) FILTER (km_from IS NOT NULL) AS last_station,
        -- Decimals add up alike in any order.
        sum(expected_failures::DECIMAL(18, 8))::DOUBLE AS expected_failures,
        sum(service_failures::DECIMAL(18, 8)) FILTER (asset_type = 'rail')::DOUBLE AS breaks,
        count(*) FILTER (recent_breaks > 0) AS with_recent_breaks,
        sum(is_overdue::INTEGER)::BIGINT AS overdue,
        sum((interval_days < base_interval_days)::INTEGER)::BIGINT AS shortened
    FROM report_wholes
    WHERE track_id IS NOT NULL
    GROUP BY track_id
    HAVING count(km_from) > 0
),
-- Its rail makes up a track's length, or with no rail the type that is longest.
sections AS (
    SELECT
        track_id, asset_type AS section_type,
        sum((km_to - km_from)::DECIMAL(18, 6))::DOUBLE AS length_km
    FROM report_wholes
    WHERE km_to > km_from AND NOT list_contains($single_units, asset_type)
    GROUP BY track_id, asset_type
    QUALIFY row_number() OVER (
        PARTITION BY track_id ORDER BY asset_type <> 'rail', length_km DESC, asset_type
    ) = 1
),
logged AS (
    SELECT
        track_id, count(*) AS marks,
        sum(count) FILTER (is_counted AND failed_on > $as_of - 365)::BIGINT AS failures_last_year
    FROM marts.failures
    GROUP BY track_id
),
ranked AS (
    SELECT
        * EXCLUDE (assets, marks) REPLACE (coalesce(failures_last_year, 0) AS failures_last_year),
        row_number() OVER by_risk AS rank,
        sum(assets + coalesce(marks, 0)) OVER by_risk AS marks_so_far
    FROM tracks
    LEFT JOIN sections USING (track_id)
    LEFT JOIN logged USING (track_id)
    WINDOW by_risk AS (
        ORDER BY with_recent_breaks = 0, breaks DESC, expected_failures DESC, track_id
        ROWS UNBOUNDED PRECEDING
    )
)
SELECT * EXCLUDE (rank, marks_so_far), rank = 1 OR marks_so_far <= $marks AS is_drawn
FROM ranked
ORDER BY rank
