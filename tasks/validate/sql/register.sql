SELECT
    'unknown_parent', 'warning', min(asset_id),
    format(
        'Assets whose parent is not in assets stand alone until it arrives ({:,}, such as {} of {}).',
        count(*), min(asset_id), arg_min(parent_id, asset_id)
    ),
    count(*)
FROM core.assets
WHERE parent_id IS NOT NULL AND root_id = asset_id
HAVING count(*) > 0
UNION ALL
SELECT
    'rail_without_length', 'serious', min(asset_id),
    format(
        'Rail sections with no length are taken as 1 km long ({:,}, such as {}). Give km_from '
        || 'and km_to, or length_km.', count(*), min(asset_id)
    ),
    count(*)
FROM core.assets
WHERE asset_type = 'rail' AND coalesce(length_km, km_to - km_from, 0) = 0
    AND implied_as IS DISTINCT FROM 'stand_in'
HAVING count(*) > 0
