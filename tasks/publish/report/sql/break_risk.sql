SELECT * EXCLUDE (run_id, as_of)
FROM marts.break_risk
WHERE asset_type = 'rail' AND expected_defects > 0
ORDER BY expected_defects * break_chance DESC, expected_defects DESC, family
