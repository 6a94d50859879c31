-- Each cohort with its selected law, if it has one. Those with the most failures come first.
WITH rails AS (
    SELECT DISTINCT cohort FROM marts.reliability_curves
    WHERE is_selected AND failures_per_km IS NOT NULL
),
chosen AS (
    FROM marts.lifetime_fits
    QUALIFY row_number() OVER (
        PARTITION BY cohort ORDER BY is_selected DESC, family, method
    ) = 1
)
SELECT
    cohort, dataset, rails.cohort IS NOT NULL AS has_per_km,
    unit, n_units, n_failures, is_selected, method,
    CASE WHEN is_selected THEN family END AS family,
    CASE WHEN is_selected THEN COLUMNS('^(evidence|(mean|b10)_life(_lo|_hi)?)$') END
FROM chosen
LEFT JOIN rails USING (cohort)
ORDER BY is_selected DESC, n_failures DESC, cohort
