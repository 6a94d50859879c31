-- Observed loads differ from track to track, so they are grouped to the nearest tonne.
SELECT
    scenario,
    max(axle_load_t) AS load_t,
    asset_type,
    design,
    count(*) AS assets,
    min(life_ratio) AS life_ratio,
    max(inspection_factor) AS inspection_factor,
    nullif(count(exceeds_stress_limit), 0) AS stress_known,
    count(*) FILTER (exceeds_stress_limit) AS over_stress_limit,
    bool_or(is_extrapolated) AS is_extrapolated
FROM marts.axle_load_impact
WHERE list_contains($track_types, asset_type)
GROUP BY scenario, if(scenario = 'observed', round(axle_load_t), axle_load_t), asset_type, design
ORDER BY scenario, round(load_t) DESC, asset_type DESC, design, load_t
