-- The instants that matter for each asset. Failures before `observed_from` are unknown, not absent.
CREATE TABLE usage.spans AS
SELECT
    asset_no, meter_no, share, prior_mt, installed_on, served_until,
    greatest(
        coalesce(stated_observed_from, $log_start::DATE, exists_from, records_from), exists_from
    ) AS observed_from,
    least(observed_from, served_until) AS entered_at,
    -- With no log at all, nothing was observed.
    greatest(entered_at, least(served_until, coalesce($log_end::DATE + 1, entered_at))) AS left_at,
    -- Usage is counted from here, on top of prior_mt.
    least(
        served_until,
        if(
            prior_mt IS NULL,
            coalesce(installed_on, entered_at), greatest(installed_on, records_from)
        )
    ) AS anchored_at
FROM usage.register
JOIN usage.sites USING (asset_no)
JOIN usage.meters USING (meter_no);

-- A failure comes at the end of its day.
CREATE TABLE usage.logged AS
SELECT
    asset_no, meter_no, failed_on, failed_on + 1 AS day, defect_code, found_by, stage,
    if(restored_on <= $as_of, restored_on, NULL) AS restored_on,
    failed_on >= entered_at AND failed_on < left_at AS is_observed
FROM core.failures
JOIN usage.register USING (asset_id)
JOIN usage.spans USING (asset_no)
WHERE failed_on <= $as_of;

CREATE TABLE usage.readings AS
WITH wanted AS (
    SELECT meter_no, unnest([anchored_at, entered_at, left_at, served_until]) AS day
    FROM (SELECT DISTINCT meter_no, anchored_at, entered_at, left_at, served_until FROM usage.spans)
    UNION
    SELECT meter_no, day FROM usage.logged WHERE is_observed
    UNION
    SELECT meter_no, day FROM usage.meters, year_ends
    UNION
    SELECT meter_no, month FROM usage.meters JOIN weighed_months USING (track_id)
),

by_piece AS (
    SELECT
        meter_no, day, weight, is_borrowed,
        coalesce(period.amount_before + per_day * (least(day, period.stop) - period.start), 0)
            AS recorded,
        gap.amount_before
            + per_year * (usage.years(least(day, gap.stop)) - usage.years(counted_from)) AS estimated
    FROM wanted
    JOIN usage.weights USING (meter_no)
    ASOF LEFT JOIN usage.periods AS period
        ON period.piece_no = weights.piece_no AND day >= period.start
    ASOF JOIN usage.gaps AS gap ON gap.piece_no = weights.piece_no AND day >= gap.start
)

SELECT
    meter_no, day,
    sum(usage.exact(weight * (recorded + estimated))) / 1e9 AS reading,
    sum(usage.exact(weight * (estimated + if(is_borrowed, recorded, 0)))) / 1e9 AS estimated
FROM by_piece
GROUP BY meter_no, day
UNION ALL
SELECT
    meter_no, day,
    if(is_assumed, per_year * (usage.years(day) - usage.years(records_from)), 24.0 * (day - records_from))
        AS reading,
    if(is_assumed, reading, 0)
FROM wanted
JOIN usage.meters USING (meter_no)
WHERE is_assumed OR unit = 'hours';

DROP TABLE usage.periods;
