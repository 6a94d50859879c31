SELECT * EXCLUDE (run_id, as_of)
FROM marts.policy_comparison
WHERE test_km > 0 OR annual_cost > 0
ORDER BY list_position($policies, policy)
