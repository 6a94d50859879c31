-- Observed loads differ from track to track, so they are grouped to the nearest half tonne.
SELECT
    scenario,
    if(scenario = 'observed', round(2 * axle_load_t) / 2, axle_load_t) AS load_t,
    asset_type,
    design,
    count(*) AS assets,
    min(life_ratio) AS life_ratio,
    max(inspection_factor) AS inspection_factor,
    nullif(count(exceeds_stress_limit), 0) AS stress_known,
    count(*) FILTER (exceeds_stress_limit) AS over_stress_limit,
    bool_or(is_extrapolated) AS is_extrapolated
FROM marts.axle_load_impact
WHERE asset_type IN ('rail', 'turnout')
GROUP BY ALL
ORDER BY scenario, load_t DESC, asset_type DESC, design
