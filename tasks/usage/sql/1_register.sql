-- A date here is the instant at which that day begins, so as_of ends at $as_of + 1.
-- Calendar years with their fraction, by the four-year cycle that starts on 1 January 1901.
CREATE MACRO usage.cycle_years(days) AS
    days // 1461 * 4 + if(days % 1461 < 1095, days % 1461 / 365, 3 + (days % 1461 - 1095) / 366);
CREATE MACRO usage.years(instant) AS usage.cycle_years(instant - DATE '1901-01-01' + 146100);

-- Sums of whole numbers do not depend on the order of the rows, so reruns agree to the last digit.
CREATE MACRO usage.exact(amount) AS round(amount * 1e9)::BIGINT;

CREATE VIEW usage.register AS
SELECT
    * REPLACE (
        coalesce(station, '(no station)') AS station,
        coalesce(length_km, nullif(round(km_to - km_from, 9), 0)) AS length_km
    ),
    coalesce(removed_on > DATE '{as_of}', true) AS is_active,
    least(removed_on, DATE '{as_of}') + 1 AS served_until,
    {cohort_details} AS cohort_details
FROM warehouse.core.assets AS asset
WHERE coalesce(exists_from <= DATE '{as_of}', true);

CREATE TABLE usage.odometers AS
SELECT DISTINCT asset_no AS odometer_no FROM core.mileage WHERE read_on <= $as_of;
