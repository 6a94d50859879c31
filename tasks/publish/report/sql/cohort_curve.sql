SELECT
    cohort, usage, is_extrapolated,
    reliability, reliability_lo, reliability_hi, observed_reliability,
    failures_per_km, failures_per_km_lo, failures_per_km_hi, observed_per_km
FROM marts.reliability_curves
WHERE is_selected AND cohort IN (FROM listed)
ORDER BY cohort, usage
