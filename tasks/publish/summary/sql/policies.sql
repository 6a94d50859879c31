FROM marts.policy_comparison
ORDER BY list_position($policies, policy)
