-- A meter is a weighted mean of pieces. Assets that see the same traffic share one.
CREATE TABLE usage.sites AS
WITH tracks AS (
    SELECT track_id, min(km) AS first_km, max(km) AS last_km
    FROM usage.cuts
    WHERE abs(km) < 1e9
    GROUP BY track_id
),

sites AS (
    SELECT
        asset_no, unit,
        if(unit = 'Mt', register.track_id, NULL) AS track_id,
        if(unit = 'km', odometer_id, NULL) AS odometer_id,
        CASE
            WHEN unit != 'Mt' OR first_km IS NULL THEN 0
            ELSE coalesce(if(km_from = last_km AND km_to IS NULL, km_from - 1e-6, km_from), first_km)
        END AS km_start,
        CASE
            WHEN unit != 'Mt' OR first_km IS NULL THEN 1
            WHEN km_from IS NULL THEN last_km
            ELSE greatest(km_to, km_start + 1e-6)
        END AS km_stop
    FROM usage.register
    LEFT JOIN tracks USING (track_id)
)

SELECT *, dense_rank() OVER (ORDER BY unit, track_id, odometer_id, km_start, km_stop) - 1 AS meter_no
FROM sites;

CREATE TABLE usage.weights AS
WITH meters AS (
    SELECT DISTINCT * EXCLUDE (asset_no) FROM usage.sites
),

recorded AS (
    SELECT piece_no, true AS is_recorded FROM usage.gaps WHERE is_last
),

-- A piece with no record at all takes the traffic of its neighbours.
sources AS (
    SELECT
        track_id, km, km_end, is_recorded IS NULL AS is_borrowed,
        CASE
            WHEN NOT is_borrowed THEN [piece_no]
            WHEN km = -1e9 THEN [piece_no + 1]
            WHEN km_end = 1e9 THEN [piece_no - 1]
            ELSE [piece_no - 1, piece_no + 1]
        END AS pieces
    FROM usage.cuts
    LEFT JOIN recorded USING (piece_no)
    WHERE km_end IS NOT NULL
)

SELECT
    meter_no, unnest(pieces) AS piece_no, is_borrowed,
    (least(km_end, km_stop) - greatest(km, km_start)) / (km_stop - km_start) / len(pieces) AS weight
FROM meters
JOIN sources ON sources.track_id = meters.track_id AND km < km_stop AND km_end > km_start
UNION ALL
SELECT meter_no, piece_no, false, 1
FROM meters
JOIN usage.register ON register.asset_id = meters.odometer_id
JOIN recorded ON piece_no = -1 - asset_no;

-- A meter with no records runs at the median rate of those that have some.
CREATE TABLE usage.meters AS
WITH own AS (
    SELECT
        meter_no,
        sum(usage.exact(weight * per_year)) FILTER (is_last) / 1e9 AS per_year,
        min(stop) FILTER (is_first) AS records_from,
        max(start) FILTER (is_last) AS records_until
    FROM usage.weights
    JOIN usage.gaps USING (piece_no)
    GROUP BY meter_no
),

typical AS (
    SELECT
        if(piece_no < 0, 'km', 'Mt') AS unit,
        median(per_year) FILTER (is_last) AS per_year, min(stop) FILTER (is_first) AS records_from
    FROM usage.gaps
    GROUP BY 1
)

SELECT
    meter_no, unit, track_id, records_until,
    unit != 'hours' AND own.per_year IS NULL AS is_assumed,
    if(unit = 'hours', 24 * 365.25, coalesce(own.per_year, typical.per_year, 0)) AS per_year,
    coalesce(own.records_from, typical.records_from, $as_of + 1) AS records_from
FROM (SELECT DISTINCT meter_no, unit, track_id FROM usage.sites)
LEFT JOIN own USING (meter_no)
LEFT JOIN typical USING (unit);
