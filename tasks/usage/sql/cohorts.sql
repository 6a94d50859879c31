-- Names each kind of asset. A cohort's assets share their unit, whether their age is known,
-- and whether they fail through parts.
WITH named AS (
    SELECT
        *,
        concat_ws(
            ' ', asset_type, design, nullif(cohort_details, ''),
            CASE
                WHEN count(DISTINCT unit) OVER (PARTITION BY asset_type, is_stand_in) > 1
                    THEN 'in ' || unit
            END,
            CASE
                WHEN is_assembly
                    AND NOT bool_and(is_assembly) OVER (PARTITION BY asset_type, design)
                    THEN '(with parts)'
            END,
            CASE
                WHEN is_stand_in THEN '(stand-in)'
                WHEN NOT is_age_known THEN '(age unknown)'
            END
        ) AS name
    FROM kinds
),

parts_lists AS (
    SELECT
        design,
        sum(quantity * failure_rate_per_1e6h * channels ORDER BY block, component) / 1e6 AS per_hour
    FROM (
        SELECT * REPLACE (max(channels) OVER (PARTITION BY design, block) AS channels)
        FROM core.components
    )
    GROUP BY design
)

SELECT
    row_number() OVER (ORDER BY name, asset_type, design) - 1 AS cohort_no,
    -- "a b" of no design and "a" of design "b" would otherwise share a name.
    name || if(count(*) OVER (PARTITION BY name) > 1, ' #' || cohort_no, '') AS cohort,
    named.* EXCLUDE (name),
    if(unit = 'hours' AND asset_type = 'device', per_hour, NULL) AS predicted_rate
FROM named
LEFT JOIN parts_lists USING (design)
ORDER BY cohort_no
