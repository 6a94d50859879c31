SELECT
    asset.asset_no, asset.asset_id, asset.asset_type, asset.design, asset.station, asset.track_id,
    asset.km_from, asset.km_to, asset.length_km, asset.installed_on, asset.base_interval_days,
    parent.asset_no AS parent_no, coalesce(root.asset_no, asset.asset_no) AS root_no,
    asset.asset_id IN (SELECT parent_id FROM usage.register WHERE parent_id IS NOT NULL)
        AS is_assembly,
    asset.is_active, cohort_no, cohort, asset.unit, is_age_known, asset.share,
    CASE
        WHEN asset.asset_type = 'rail'
            THEN greatest(1, round($rails_per_km * coalesce(asset.length_km, 1)))
        WHEN is_age_known OR list_contains($single_unit_types, asset.asset_type) THEN 1
        ELSE coalesce(asset.length_km, typical_length_km, 1)
    END AS size,
    assets.* EXCLUDE (asset_no)
FROM usage.register AS asset
JOIN usage.assets USING (asset_no)
JOIN usage.cohorts
    ON cohorts.asset_type = asset.asset_type AND cohorts.design IS NOT DISTINCT FROM asset.design
    AND cohorts.cohort_details = asset.cohort_details AND cohorts.unit = asset.unit
    AND is_age_known = (asset.installed_on IS NOT NULL)
LEFT JOIN usage.register AS parent ON parent.asset_id = asset.parent_id
LEFT JOIN usage.register AS root ON root.asset_id = asset.root_id
