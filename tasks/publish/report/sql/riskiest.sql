SELECT * EXCLUDE (cohort, last_inspected_on, installed_on, service_failures)
FROM report_wholes
WHERE if(list_contains($main_types, asset_type), asset_type, 'other') = $kind AND NOT is_stand_in
ORDER BY expected_failures DESC, asset_id
