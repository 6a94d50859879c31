-- A stand-in is a whole station, which has no life to speak of.
SELECT
    cohort, family, unit, dataset, round(n_failures) AS failures, b10_life,
    count(*) OVER () AS total
FROM marts.lifetime_fits
WHERE is_selected AND evidence = 'own_data'
    AND cohort NOT IN (SELECT cohort FROM marts.asset_status WHERE is_stand_in)
ORDER BY dataset = 'failure_counts', n_failures DESC, cohort
LIMIT $most
