-- Each logged failure, and why it does not count if it does not.
CREATE TABLE usage.logged AS
WITH placed AS MATERIALIZED (
    SELECT
        failure.asset_no, failed_on, failure.track_id, km, defect_code,
        found_by, stage, count, if(restored_on <= $as_of, restored_on, NULL) AS restored_on,
        starts_on, laid_at, served_until,
        -- Counts spread over a period have made-up days.
        asset.asset_type = 'rail' AND implied_as IS DISTINCT FROM 'stand_in'
            AND km IS NOT NULL AND starts_on IS NOT NULL
            AND NOT coalesce(starts_with(failure_id, '~'), false) AS is_at_a_spot
    FROM core.failures AS failure
    JOIN usage.known AS asset USING (asset_no)
    LEFT JOIN usage.spells
        ON spells.asset_no = failure.asset_no AND failed_on >= starts_on AND failed_on < ends_on
    WHERE failed_on <= $as_of
),

-- A log that gives only whole km does not say which spot it means.
visits AS (
    SELECT
        asset_no, laid_at, round(km, 3) AS spot, defect_code, failed_on,
        -- A rail that broke in service was mended at once.
        min(coalesce(restored_on, if(found_by = 'service', failed_on, NULL))) AS mended_on
    FROM placed
    WHERE is_at_a_spot AND $repeat_within_days > 0
        AND (
            SELECT count(*) < 20 OR avg((km = round(km))::INTEGER) < 0.9
            FROM placed WHERE is_at_a_spot
        )
    GROUP BY asset_no, laid_at, spot, defect_code, failed_on
),

repeats AS (
    FROM visits
    WINDOW at_spot AS (PARTITION BY asset_no, laid_at, spot, defect_code ORDER BY failed_on)
    QUALIFY failed_on - lag(failed_on) OVER at_spot <= $repeat_within_days
        AND coalesce(lag(mended_on) OVER at_spot >= failed_on, true)
)

SELECT
    placed.* EXCLUDE (laid_at, served_until, is_at_a_spot),
    CASE
        WHEN placed.failed_on >= served_until THEN 'after_removal'
        WHEN starts_on IS NULL THEN 'not_observed'
        WHEN spot IS NOT NULL AND is_at_a_spot AND found_by IS DISTINCT FROM 'service'
            THEN 'logged_again'
    END AS why_not_counted
FROM placed
LEFT JOIN repeats
    ON repeats.asset_no = placed.asset_no AND repeats.failed_on = placed.failed_on
    AND spot = round(km, 3) AND repeats.defect_code IS NOT DISTINCT FROM placed.defect_code;
