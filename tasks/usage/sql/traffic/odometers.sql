CREATE TABLE usage.odometers AS
SELECT DISTINCT asset_no AS odometer_no FROM core.mileage WHERE read_on <= $as_of;

-- An odometer is one more piece, numbered below zero. It read zero when its machine was installed.
CREATE TABLE usage.odometer_steps AS
WITH taken AS (
    SELECT
        -1 - asset_no AS piece_no, asset_id, installed_on, odometer_km,
        if(read_on = installed_on, read_on, read_on + 1) AS day
    FROM core.mileage
    JOIN (SELECT asset_no, installed_on FROM usage.register) USING (asset_no)
    WHERE read_on <= $as_of
),

readings AS (
    SELECT piece_no, asset_id, day, odometer_km FROM taken
    UNION ALL
    SELECT piece_no, asset_id, installed_on, 0
    FROM taken
    GROUP BY piece_no, asset_id, installed_on
    HAVING installed_on < min(day)
),

-- A reading out of line with both neighbours is a slip of the pen. A lasting drop is a new
-- odometer: its step comes out negative, and is treated as a gap.
judged AS (
    SELECT
        *,
        lag(odometer_km) OVER in_order AS before, lead(odometer_km) OVER in_order AS after,
        coalesce(before <= after AND odometer_km NOT BETWEEN before AND after, false) AS is_slip
    FROM readings
    WINDOW in_order AS (PARTITION BY piece_no ORDER BY day)
)

SELECT
    piece_no, asset_id, is_slip, day AS start, lead(day) OVER in_order AS stop,
    lead(odometer_km) OVER in_order - odometer_km AS km
FROM judged
WINDOW in_order AS (PARTITION BY piece_no, is_slip ORDER BY day);

CREATE VIEW usage.distances AS
SELECT piece_no, start, stop, km / (stop - start) AS per_day
FROM usage.odometer_steps
WHERE km >= 0 AND NOT is_slip;

INSERT INTO usage.periods FROM usage.running('usage.distances');
