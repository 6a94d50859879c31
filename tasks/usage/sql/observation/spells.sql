CREATE TABLE usage.silences AS FROM silences;

-- A spell is the part of an installation that the log covers without a break.
CREATE TABLE usage.spells AS
WITH assets AS MATERIALIZED (
    SELECT asset_no, asset_type, station, observed_from IS NOT NULL AS is_start_stated, log_from
    FROM usage.register
    WHERE $has_log AND log_from IS NOT NULL
),

kinds AS (
    SELECT DISTINCT asset_type, station, is_start_stated FROM assets
),

-- A late start is a guess, which an asset's own observed_from overrules.
breaks AS (
    SELECT kinds.*, if(is_late_start, DATE '1800-01-01', from_on) AS from_on, to_on + 1 AS resumes
    FROM kinds
    JOIN usage.silences AS silence
        ON coalesce(silence.asset_type = kinds.asset_type, true)
        AND coalesce(silence.station = kinds.station, true)
        AND NOT (is_late_start AND is_start_stated)
    UNION ALL
    SELECT *, DATE '2400-01-01', DATE '2400-01-01' FROM kinds
),

covered AS (
    SELECT
        asset_type, station, is_start_stated, from_on AS covered_until,
        max(resumes) OVER (
            PARTITION BY asset_type, station, is_start_stated ORDER BY from_on, resumes
            ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
        ) AS covered_from
    FROM breaks
)

SELECT
    asset_no, greatest(start, log_from, covered_from) AS starts_on,
    least(stop, covered_until) AS ends_on, laid_on, start AS laid_at, is_present
FROM usage.installations
JOIN assets USING (asset_no)
JOIN covered USING (asset_type, station, is_start_stated)
WHERE starts_on < ends_on;
