CREATE TABLE usage.stretches AS
SELECT DISTINCT meter_no, unit, track_id, odometer_no, km_start, km_stop FROM usage.sites;

-- A meter is a weighted mean of pieces.
CREATE TABLE usage.weights AS
WITH recorded AS (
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
FROM usage.stretches
JOIN sources ON sources.track_id = stretches.track_id AND km < km_stop AND km_end > km_start
UNION ALL
SELECT meter_no, piece_no, false, 1
FROM usage.stretches
JOIN recorded ON piece_no = -1 - odometer_no;

-- A meter with no records runs at the median rate of those that have some.
CREATE TABLE usage.meters AS
WITH own AS (
    SELECT
        meter_no,
        sum(usage.exact(weight * per_year)) FILTER (is_last) / 1e9 AS per_year,
        min(stop) FILTER (is_first) AS records_from,
        bool_or(has_step) AS has_step,
        -- A period's record is due only once the period is over.
        max(start + least(days_of_period, 366)::INTEGER) FILTER (is_last) AS next_record_due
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
    meter_no, unit, track_id, next_record_due, coalesce(has_step, false) AS has_step,
    unit != 'hours' AND own.per_year IS NULL AS is_assumed,
    if(unit = 'hours', 24 * 365.25, coalesce(own.per_year, typical.per_year, 0)) AS per_year,
    coalesce(own.records_from, typical.records_from, $as_of + 1) AS records_from
FROM usage.stretches
LEFT JOIN own USING (meter_no)
LEFT JOIN typical USING (unit);
