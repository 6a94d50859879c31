-- The track between two failures is there too, and is known once both have been logged.
-- Over 50 km with no failure is more likely a mistyped km, or a break in the numbering.
CREATE OR REPLACE TEMP TABLE implied_sections AS
WITH hit AS (
    SELECT
        track_id, start_km, end_km, min(section_no)::BIGINT AS section_no,
        min(failed_on) AS failed_on, arg_min(station, (failed_on, station)) AS station
    FROM unplaced
    WHERE implied_as = 'section'
    GROUP BY track_id, start_km, end_km
),

linked AS (
    SELECT
        *,
        lead(section_no) OVER along AS next_no,
        coalesce(
            lead(start_km) OVER along - end_km <= 50
            AND track_id NOT IN (SELECT track_id FROM core.assets WHERE track_id IS NOT NULL),
            false
        ) AS is_linked
    FROM hit
    WINDOW along AS (PARTITION BY track_id ORDER BY start_km)
),

runs AS (
    SELECT
        *,
        count(*) FILTER (NOT is_linked) OVER (PARTITION BY track_id ORDER BY start_km DESC) AS run_no
    FROM linked
),

seen AS (
    SELECT
        *,
        min(failed_on) OVER (run ORDER BY start_km) AS from_behind,
        min(failed_on) OVER (run ORDER BY start_km DESC) AS from_ahead,
        min(failed_on) OVER (
            run ORDER BY start_km DESC ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
        ) AS from_beyond
    FROM runs
    WINDOW run AS (PARTITION BY track_id, run_no)
),

between_hits AS (
    SELECT *, unnest(range(section_no + 1, next_no)) AS filler_no FROM seen WHERE is_linked
)

SELECT
    track_id, start_km AS km_from, end_km AS km_to, station,
    greatest(from_behind, from_ahead) AS first_seen_on
FROM seen
UNION ALL
SELECT
    track_id, round(filler_no * $section_km, 6), round((filler_no + 1) * $section_km, 6), station,
    greatest(from_behind, from_beyond)
FROM between_hits;
