SELECT
    asset_no, parent_no, root_no, asset_id, asset_type, design, station, track_id, km_from, km_to,
    length_km, base_interval_days, is_active, is_dated, {cohort_details} AS cohort_details,
    implied_as IS NOT NULL AS is_implied, implied_as IS NOT DISTINCT FROM 'stand_in' AS is_stand_in
FROM usage.register AS asset
