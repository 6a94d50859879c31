-- Where each meter's axle-load mix changes. Mixes are numbered: weighed months, then each
-- track's first year, then the network's.
WITH weighed AS (
    SELECT meter_no, track_no, month, row, reading
    FROM usage.meters
    JOIN months USING (track_id)
    JOIN usage.readings USING (meter_no)
    WHERE day = month AND purpose = 'month'
),

opening AS (
    SELECT
        meter_no, coalesce(min(track_no), $n_tracks) AS track_no,
        coalesce(min(reading), 0) AS reading
    FROM usage.meters
    LEFT JOIN weighed USING (meter_no)
    GROUP BY meter_no
)

SELECT meter_no, track_no, reading, $n_months + track_no AS mix_no, NULL AS month FROM opening
UNION ALL
SELECT meter_no, track_no, reading, row, month FROM weighed
ORDER BY meter_no, month NULLS FIRST
