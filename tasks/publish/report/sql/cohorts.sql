-- Each cohort with its selected law, if it has one. Those with the most failures come first.
WITH rails AS (
    SELECT DISTINCT cohort FROM marts.reliability_curves
    WHERE is_selected AND failures_per_km IS NOT NULL AND unit = 'Mt'
),
-- Laws run over equivalent tonnage. This turns it back into gross, as the tonnage norms do.
loads AS (
    SELECT
        cohort,
        sum(length_km * usage) / nullif(sum(length_km * equivalent_usage), 0) AS to_gross
    FROM marts.asset_status
    WHERE asset_type = 'rail'
    GROUP BY cohort
),
chosen AS (
    FROM marts.lifetime_fits
    QUALIFY row_number() OVER (
        PARTITION BY cohort ORDER BY is_selected DESC, family, method
    ) = 1
)
SELECT
    cohort, dataset, rails.cohort IS NOT NULL AS has_per_km,
    coalesce(to_gross, 1) AS to_gross, unit, is_selected, method, after_failure, oldest_usage,
    -- A curve of failure counts need not say how much track it was counted on.
    CASE WHEN dataset <> 'failure_counts' THEN COLUMNS('^n_(units|failures)$') END,
    CASE WHEN is_selected THEN family END AS family,
    CASE WHEN is_selected THEN COLUMNS('^(evidence|(mean|b10)_life(_lo|_hi)?)$') END
FROM chosen
LEFT JOIN rails USING (cohort)
LEFT JOIN loads USING (cohort)
-- A stand-in is a whole station, which has no life to speak of.
WHERE cohort NOT IN (SELECT cohort FROM marts.asset_status WHERE is_stand_in)
ORDER BY is_selected DESC, chosen.n_failures DESC, cohort
