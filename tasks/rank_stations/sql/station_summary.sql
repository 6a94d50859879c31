-- Sums are taken as decimals, which do not depend on the order of the rows.
WITH stock AS (
    SELECT
        station, count(*) FILTER (is_active) AS assets,
        sum(length_km::DECIMAL(18, 6)) FILTER (is_active AND asset_type = 'rail')::DOUBLE
            AS rail_km,
        count(*) FILTER (is_active AND asset_type = 'turnout') AS turnouts,
        if($has_log, sum(failures_last_year), NULL) AS failures_last_year
    FROM register
    GROUP BY station
    HAVING bool_or(is_active)
),

next_year AS (
    SELECT entity_id AS station, asset_type, expected_failures, failures_lo, failures_hi
    FROM marts.failure_forecast
    WHERE level = 'station' AND horizon_days = 365
),

-- Rail of unknown length is not in rail_km, so its failures are not in those per km.
unmeasured AS (
    SELECT register.station, sum(expected_failures::DECIMAL(18, 9))::DOUBLE AS failures
    FROM register
    JOIN marts.failure_forecast ON entity_id = asset_id
    WHERE level = 'asset' AND horizon_days = 365 AND register.asset_type = 'rail'
        AND length_km IS NULL
    GROUP BY register.station
),

inspection AS (
    SELECT
        station,
        sum(expected_service_failures_per_year::DECIMAL(18, 9))::DOUBLE AS service_failures,
        count(*) FILTER (is_whole AND interval_days < base_interval_days) AS shortened_intervals,
        sum(is_overdue::INTEGER) FILTER (is_whole) AS overdue_inspections
    FROM marts.inspection_intervals
    JOIN (SELECT asset_id, parent_no IS NULL AS is_whole FROM register) USING (asset_id)
    GROUP BY station
),

renewal AS (
    SELECT station, count(*) AS renewals_due
    FROM marts.renewal_plan
    WHERE due_on <= $as_of + 365
    GROUP BY station
)

SELECT
    stock.*,
    if(
        total.expected_failures IS NULL,
        NULL, row_number() OVER (ORDER BY total.expected_failures DESC NULLS LAST, station)
    ) AS risk_rank,
    if(
        service_failures IS NULL,
        NULL, row_number() OVER (ORDER BY service_failures DESC NULLS LAST, station)
    ) AS break_rank,
    total.expected_failures, total.failures_lo, total.failures_hi,
    (rails.expected_failures - least(coalesce(unmeasured.failures, 0), rails.expected_failures))
        / rail_km AS expected_rail_failures_per_km,
    service_failures AS expected_service_failures_per_year,
    shortened_intervals, overdue_inspections, coalesce(renewals_due, 0) AS renewals_due
FROM stock
LEFT JOIN (FROM next_year WHERE asset_type = '(all)') AS total USING (station)
LEFT JOIN (FROM next_year WHERE asset_type = 'rail') AS rails USING (station)
LEFT JOIN unmeasured USING (station)
LEFT JOIN inspection USING (station)
LEFT JOIN renewal USING (station)
ORDER BY risk_rank, station
