-- Each asset's unit, and its meter. Assets that see the same traffic share a meter.
CREATE TABLE usage.sites AS
WITH available AS (
    SELECT EXISTS (FROM usage.cuts) AS has_tonnage, EXISTS (FROM usage.odometers) AS has_mileage
),

tracks AS (
    SELECT track_id, min(km) AS first_km, max(km) AS last_km
    FROM usage.cuts
    WHERE abs(km) < 1e9
    GROUP BY track_id
),

sites AS (
    SELECT
        asset_no, coalesce(own.odometer_no, root.odometer_no) AS nearest_odometer,
        CASE
            WHEN asset_type = 'device' OR implied_as = 'stand_in' THEN 'hours'
            WHEN nearest_odometer IS NOT NULL THEN 'km'
            WHEN root_type = 'machine' THEN if(has_mileage, 'km', 'hours')
            WHEN NOT has_tonnage THEN 'hours'
            WHEN register.track_id IS NOT NULL OR list_contains($track_types, asset_type) THEN 'Mt'
            ELSE 'hours'
        END AS unit,
        if(unit = 'Mt', register.track_id, NULL) AS meter_track,
        if(unit = 'km', nearest_odometer, NULL) AS meter_odometer,
        CASE
            WHEN unit != 'Mt' OR first_km IS NULL THEN 0
            WHEN km_from = last_km AND km_to IS NULL THEN km_from - 1e-6
            ELSE coalesce(km_from, first_km)
        END AS km_start,
        CASE
            WHEN unit != 'Mt' OR first_km IS NULL THEN 1
            WHEN km_from IS NULL THEN last_km
            ELSE greatest(km_to, km_start + 1e-6)
        END AS km_stop,
        if(unit = 'Mt', coalesce(traffic_share, 1), 1) AS share,
        if(unit = 'Mt', prior_mt, NULL) / share AS prior,
        installed_on, has_predecessor, log_from
    FROM usage.register
    LEFT JOIN tracks USING (track_id)
    LEFT JOIN usage.odometers AS own ON own.odometer_no = asset_no
    LEFT JOIN usage.odometers AS root ON root.odometer_no = root_no
    CROSS JOIN available
),

-- Whatever lies within one piece of track takes the meter of that whole piece.
widened AS (
    SELECT sites.* REPLACE (
        if(km_stop <= km_end, km, km_start) AS km_start,
        if(km_stop <= km_end, km_end, km_stop) AS km_stop
    )
    FROM sites
    ASOF LEFT JOIN (FROM usage.cuts SEMI JOIN tracks USING (track_id)) AS cuts
        ON cuts.track_id = meter_track AND km_start >= km
)

SELECT
    * EXCLUDE (nearest_odometer) RENAME (meter_track AS track_id, meter_odometer AS odometer_no),
    dense_rank() OVER (ORDER BY unit, meter_track, meter_odometer, km_start, km_stop)::INTEGER - 1
        AS meter_no
FROM widened;
