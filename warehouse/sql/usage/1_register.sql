-- A date here is the instant at which that day begins, so as_of ends at $as_of + 1.
CREATE MACRO usage.years(instant) AS
    year(instant) + (dayofyear(instant) - 1) / dayofyear(make_date(year(instant), 12, 31));

-- Sums of decimals do not depend on the order of the rows, so reruns agree to the last digit.
CREATE MACRO usage.exact(amount) AS round(amount * 1e9)::BIGINT;

CREATE TABLE usage.register AS
WITH available AS (
    SELECT
        EXISTS (FROM core.tonnage WHERE period_start <= $as_of) AS has_tonnage,
        EXISTS (FROM core.mileage WHERE read_on <= $as_of) AS has_mileage
),

with_odometer AS (
    SELECT DISTINCT asset_id FROM core.mileage WHERE read_on <= $as_of
)

SELECT
    row_number() OVER (ORDER BY asset.asset_id) - 1 AS asset_no,
    asset.asset_id, asset.asset_type, asset.design, asset.parent_id, asset.root_id,
    coalesce(asset.station, '(no station)') AS station,
    asset.track_id, asset.km_from, asset.km_to,
    coalesce(asset.length_km, nullif(round(asset.km_to - asset.km_from, 9), 0)) AS length_km,
    asset.installed_on, asset.base_interval_days,
    coalesce(asset.installed_on, root.installed_on) AS exists_from,
    asset.observed_from AS stated_observed_from,
    coalesce(asset.removed_on > $as_of, true) AS is_active,
    least(asset.removed_on, $as_of) + 1 AS served_until,
    coalesce(own_odometer.asset_id, root_odometer.asset_id) AS odometer_id,
    CASE
        WHEN asset.asset_type = 'device' THEN 'hours'
        WHEN odometer_id IS NOT NULL THEN 'km'
        WHEN root.asset_type = 'machine' THEN if(has_mileage, 'km', 'hours')
        WHEN has_tonnage AND (
            asset.track_id IS NOT NULL OR list_contains($track_types, asset.asset_type)
        ) THEN 'Mt'
        ELSE 'hours'
    END AS unit,
    if(unit = 'Mt', coalesce(asset.traffic_share, 1), 1) AS share,
    if(unit = 'Mt', asset.prior_mt, NULL) AS prior_mt,
    {cohort_details} AS cohort_details
FROM core.assets AS asset
JOIN core.assets AS root ON root.asset_id = asset.root_id
LEFT JOIN with_odometer AS own_odometer ON own_odometer.asset_id = asset.asset_id
LEFT JOIN with_odometer AS root_odometer ON root_odometer.asset_id = asset.root_id
CROSS JOIN available
WHERE coalesce(asset.installed_on, root.installed_on, $as_of) <= $as_of;
