-- The instants that matter for today's installation of each asset.
CREATE TABLE usage.spans AS
WITH observed AS (
    SELECT
        asset_no, min(starts_on) AS first_observed,
        min(starts_on) FILTER (is_present) AS first_present,
        max(ends_on) FILTER (is_present) AS last_present
    FROM usage.spells
    GROUP BY asset_no
)

SELECT
    asset_no, meter_no, share, installed_on AS registered_on, laid_on, start AS laid_at,
    stop AS served_until,
    -- Beside a predecessor, tonnage from before the records cannot be that of a later unit.
    if(has_predecessor AND coalesce(installed_on >= records_from, true), NULL, sites.prior)
        AS prior_usage,
    coalesce(first_observed, greatest(coalesce(log_from, start, records_from), start))
        AS observed_from,
    coalesce(first_present, least(greatest(observed_from, start), stop)) AS entered_at,
    coalesce(last_present, entered_at) AS left_at,
    -- prior_mt had been carried by this day.
    if(prior_usage IS NULL, NULL, least(stop, greatest(installed_on, records_from))) AS anchored_at
FROM usage.sites
JOIN usage.meters USING (meter_no)
JOIN (FROM usage.installations WHERE is_present) USING (asset_no)
LEFT JOIN observed USING (asset_no);

DROP TABLE usage.sites;
