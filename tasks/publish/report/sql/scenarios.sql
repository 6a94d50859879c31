-- The network's yearly totals under each scenario, averaged to the furthest horizon.
SELECT
    scenario,
    horizon_days,
    sum(rail_km * limit_entries_per_km_year) AS limit_entries,
    sum(rail_km * grinding_per_km_year) AS grinding,
    sum(rail_km * weld_repairs_per_km_year) AS weld_repairs,
    sum(rail_km * replacements_per_km_year) AS replacements
FROM marts.rail_scenarios
WHERE horizon_days = (SELECT max(horizon_days) FROM marts.rail_scenarios)
GROUP BY scenario, horizon_days
ORDER BY scenario <> 'baseline', scenario
