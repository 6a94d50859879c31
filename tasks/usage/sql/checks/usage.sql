SELECT
    'usage_assumed', 'serious', min(asset_id),
    format(
        'Assets with no {} on record take the network''s median, and stay out of the fits '
        || '({:,}, such as {}). {}',
        if(unit = 'Mt', 'tonnage', 'mileage'), count(*), min(asset_id),
        if(unit = 'Mt', 'Check that track_id is spelt alike in assets and tonnage.', 'Add odometer readings.')
    ),
    count(*)
FROM assets
WHERE is_usage_assumed AND is_active
GROUP BY unit
UNION ALL
SELECT
    'usage_stale', 'warning', min(asset_id),
    format(
        'Assets whose {} is out of date carry on at their last recorded year ({:,}, such as {}).',
        if(unit = 'Mt', 'tonnage', 'mileage'), count(*), min(asset_id)
    ),
    count(*)
FROM assets
WHERE is_usage_stale AND is_active
GROUP BY unit
UNION ALL
SELECT
    'usage_in_hours', 'warning', min(asset_id),
    format(
        'Assets with neither tonnage nor mileage have their usage counted in hours ({:,}, such as {}).',
        count(*), min(asset_id)
    ),
    count(*)
FROM assets
WHERE unit = 'hours' AND asset_type != 'device' AND is_active AND NOT is_implied
HAVING count(*) > 0
UNION ALL
SELECT
    'age_unknown', 'info', min(asset_id),
    format(
        'Assets with no installed_on are forecast without their own age ({:,}, such as {}).',
        count(*), min(asset_id)
    ),
    count(*)
FROM assets
WHERE NOT is_age_known AND is_active AND NOT is_implied
HAVING count(*) > 0
UNION ALL
SELECT
    'odometer_out_of_order',
    if(count(*) > (SELECT count(*) FROM usage.odometer_steps) / 5, 'serious', 'warning'),
    min(asset_id),
    format(
        'Some odometer readings are out of order ({:,}, such as for {}). The distance there comes '
        || 'from the other readings. odometer_km must be a running total, not a month''s distance.',
        count(*), min(asset_id)
    ),
    count(*)
FROM usage.odometer_steps
WHERE is_slip OR km < 0
HAVING count(*) > 0
UNION ALL
SELECT
    'wrong_unit', 'serious', min(asset_id),
    format(
        'Some odometer steps come to over 3,000 km a day ({:,}, such as for {}). Check '
        || 'odometer_km and installed_on.', count(*), min(asset_id)
    ),
    count(*)
FROM usage.odometer_steps
WHERE NOT is_slip AND km > 3000 * (stop - start)
HAVING count(*) > 0
