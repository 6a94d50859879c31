SELECT
    cohort, family, method, status, is_selected, selection, unit, chi_square_p,
    aic - min(aic) OVER (PARTITION BY cohort) AS aic_behind,
    mean_life, mean_life_lo, mean_life_hi, location, scale, shape
FROM marts.lifetime_fits
WHERE cohort IN (FROM listed)
ORDER BY cohort, is_selected DESC, aic, family, method
