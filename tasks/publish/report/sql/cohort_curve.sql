SELECT
    cohort, usage, is_extrapolated,
    reliability, reliability_lo, reliability_hi, observed_reliability,
    failures_per_km, failures_per_km_lo, failures_per_km_hi, observed_per_km,
    mean_count, mean_count_lo, mean_count_hi, observed_mean_count
FROM marts.reliability_curves
WHERE is_selected AND cohort IN (FROM listed)
ORDER BY cohort, usage
