CREATE VIEW usage.register AS
SELECT
    asset.* REPLACE (if(installed_on <= DATE '{as_of}', installed_on, NULL) AS installed_on),
    installed_on IS NOT NULL AS is_dated,
    predecessors.asset_no IS NOT NULL AS has_predecessor,
    coalesce(removed_on > DATE '{as_of}', true) AS is_active
FROM usage.known AS asset
LEFT JOIN usage.predecessors ON predecessors.asset_no = asset.asset_no
WHERE coalesce(exists_from <= DATE '{as_of}', true) OR has_predecessor;

-- An installation lasts from one laying to the next. `laid_on` is empty where it is not known.
CREATE TABLE usage.installations AS
WITH done AS (
    SELECT asset_no, renewed_on FROM usage.renewals WHERE NOT is_planned AND renewed_on <= $as_of
),

relaid AS MATERIALIZED (
    SELECT asset_no, installed_on, exists_from, has_predecessor, served_until
    FROM usage.register
    WHERE has_predecessor OR asset_no IN (SELECT asset_no FROM done)
),

layings AS (
    SELECT asset_no, renewed_on AS laid_on FROM done
    UNION
    SELECT asset_no, installed_on FROM relaid WHERE has_predecessor AND installed_on IS NOT NULL
),

-- A failure on the day of a replacement was the old unit's, so the new one starts after that day.
starts AS (
    SELECT asset_no, laid_on, laid_on + (failed_on IS NOT NULL)::INTEGER AS start
    FROM layings
    LEFT JOIN (
        SELECT DISTINCT asset_no AS failed_no, failed_on
        FROM core.failures SEMI JOIN layings USING (asset_no)
    ) ON failed_no = asset_no AND failed_on = laid_on
    UNION ALL
    SELECT
        asset_no, if(has_predecessor, NULL, installed_on),
        if(has_predecessor, NULL, exists_from)
    FROM relaid
)

SELECT
    asset_no, laid_on, start,
    coalesce(lead(start) OVER in_order, served_until) AS stop,
    lead(start) OVER in_order IS NULL AS is_present
FROM starts
JOIN relaid USING (asset_no)
WINDOW in_order AS (PARTITION BY asset_no ORDER BY start NULLS FIRST, laid_on NULLS FIRST)
UNION ALL
SELECT asset_no, installed_on, exists_from, served_until, true
FROM usage.register
ANTI JOIN relaid USING (asset_no);
