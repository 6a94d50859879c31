-- Where a row is replaced on $day by an equal one, the two become one.
CREATE OR REPLACE TEMP TABLE unbroken AS
SELECT asset_id, later.replaced_on
FROM history.intervals AS earlier
JOIN history.intervals AS later USING (asset_id, station, interval_days)
WHERE earlier.replaced_on = $day AND later.as_of = $day
    AND earlier.binding_rule IS NOT DISTINCT FROM later.binding_rule
    AND earlier.evidence IS NOT DISTINCT FROM later.evidence;

DELETE FROM history.intervals WHERE as_of = $day AND asset_id IN (SELECT asset_id FROM unbroken);

UPDATE history.intervals AS earlier SET replaced_on = unbroken.replaced_on
FROM unbroken
WHERE earlier.asset_id = unbroken.asset_id AND earlier.replaced_on = $day;

DROP TABLE unbroken;
