-- Adds the draft's results as $day, which may lie between others. $next is the day after, or NULL.
INSERT INTO history.days VALUES ($day, $published_at);

INSERT INTO history.forecasts
SELECT level, entity_id, asset_type, horizon_days, expected_failures, failures_lo, failures_hi,
    run_id, $day
FROM marts.failure_forecast
WHERE level = 'network' OR (level = 'station' AND asset_type = '(all)' AND horizon_days = 365);

CREATE OR REPLACE TEMP TABLE differing AS
WITH held AS (
    FROM history.intervals WHERE as_of < $day AND coalesce(replaced_on > $day, true)
)
SELECT asset_id, held.as_of AS held_since, advised.run_id,
    advised.station, advised.interval_days, advised.binding_rule, advised.evidence
FROM held FULL JOIN marts.inspection_intervals AS advised USING (asset_id)
WHERE held.station IS DISTINCT FROM advised.station
    OR held.interval_days IS DISTINCT FROM advised.interval_days
    OR held.binding_rule IS DISTINCT FROM advised.binding_rule
    OR held.evidence IS DISTINCT FROM advised.evidence;

-- A row that this day interrupts goes on from the next day.
INSERT INTO history.intervals
SELECT held.* REPLACE ($next::DATE AS as_of)
FROM history.intervals AS held
JOIN differing ON held.asset_id = differing.asset_id AND held.as_of = differing.held_since
WHERE $next::DATE IS NOT NULL AND held.replaced_on IS DISTINCT FROM $next::DATE;

UPDATE history.intervals AS held SET replaced_on = $day
FROM differing
WHERE held.asset_id = differing.asset_id AND held.as_of = differing.held_since;

INSERT INTO history.intervals
SELECT asset_id, station, interval_days, binding_rule, evidence, $next::DATE, run_id, $day
FROM differing
WHERE run_id IS NOT NULL;

DROP TABLE differing;
