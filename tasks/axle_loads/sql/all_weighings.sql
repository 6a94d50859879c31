-- All that was ever weighed on `tracks`. Whole kilograms add up the same in any order.
SELECT
    track_id, round(axle_load_t::DOUBLE, 1) AS axle_load_t,
    sum(round(1e3 * axle_load_t * axles)) / 1e3 AS tonnes
FROM (
    SELECT track_id, unnest(loads_t) AS axle_load_t, unnest(axles) AS axles
    FROM core.axle_loads
    SEMI JOIN tracks USING (track_id)
    WHERE measured_on <= $as_of
)
GROUP BY 1, 2
HAVING tonnes > 0
