SELECT * EXCLUDE (cohort, last_inspected_on)
FROM report_wholes
WHERE if(asset_type IN ('rail', 'turnout', 'machine', 'device'), asset_type, 'other') = $kind
ORDER BY expected_failures DESC, asset_id
