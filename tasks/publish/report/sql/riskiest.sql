SELECT * EXCLUDE (cohort, last_inspected_on)
FROM report_wholes
WHERE if(list_contains($main_types, asset_type), asset_type, 'other') = $kind
ORDER BY expected_failures DESC, asset_id
