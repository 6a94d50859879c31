CREATE OR REPLACE TEMP TABLE chosen_stations AS FROM names;

-- An asset that moved into or out of a chosen station is replaced too, so it never stands twice.
CREATE OR REPLACE TEMP TABLE chosen_assets AS
SELECT asset_id FROM draft.marts.asset_status WHERE station IN (FROM chosen_stations)
UNION
SELECT asset_id FROM previous.marts.asset_status WHERE station IN (FROM chosen_stations);
