-- Beside the selected law, the quantile method for a published curve, since the paper uses it.
SELECT
    cohort, family, method, is_selected, limit_per_km, tonnage_mt, tonnage_mt_lo, tonnage_mt_hi,
    norm_mt, ratio_to_norm, is_extrapolated, norms.evidence
FROM marts.tonnage_norms AS norms
WHERE is_selected OR method = 'quantile_regression' AND cohort IN (
    SELECT cohort FROM marts.lifetime_fits WHERE dataset = 'failure_counts'
)
ORDER BY cohort, is_selected DESC, family, limit_per_km
