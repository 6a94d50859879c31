-- Calendar years with their fraction, by the four-year cycle that starts on 1 January 1901.
CREATE MACRO usage.cycle_years(days) AS
    days // 1461 * 4 + if(days % 1461 < 1095, days % 1461 / 365, 3 + (days % 1461 - 1095) / 366);
CREATE MACRO usage.years(instant) AS usage.cycle_years(instant - DATE '1901-01-01' + 146100);

-- Sums of whole numbers do not depend on the order of the rows, so reruns agree to the last digit.
CREATE MACRO usage.exact(amount) AS round(amount * 1e9)::BIGINT;
