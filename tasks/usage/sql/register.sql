SELECT
    asset_no, parent_no, root_no, asset_id, asset_type, design, cohort_details, station, track_id,
    km_from, km_to, length_km, installed_on, base_interval_days, is_active
FROM usage.register
