SELECT cohort, tonnage_mt, is_extrapolated, defect_family, sum(probability) AS probability
FROM marts.rail_states
WHERE state > 0 AND cohort IN (FROM listed)
GROUP BY ALL
ORDER BY cohort, defect_family, tonnage_mt
