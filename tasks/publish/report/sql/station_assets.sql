-- A station has a list for each type of trackwork, and one for the rest.
SELECT
    * EXCLUDE (last_inspected_on, installed_on, service_failures)
    REPLACE (if(asset_type = 'rail', cohort, NULL) AS cohort),
    if(is_stand_in, NULL, list_position($track_types, asset_type)) AS list_no
FROM report_wholes
ORDER BY station, list_no, is_overdue IS NOT TRUE, expected_failures DESC, asset_id
