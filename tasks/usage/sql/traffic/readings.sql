-- Each meter is read on the days that some purpose needs. A failure comes at the end of its day.
CREATE TYPE usage.purpose AS ENUM ('event', 'year', 'month');

CREATE TABLE usage.readings AS
WITH wanted AS (
    SELECT 'event'::usage.purpose AS purpose, meter_no, day
    FROM (
        SELECT meter_no, unnest([laid_at, anchored_at, entered_at, left_at, served_until]) AS day
        FROM (
            SELECT DISTINCT meter_no, laid_at, anchored_at, entered_at, left_at, served_until
            FROM usage.spans
        )
        UNION
        SELECT meter_no, unnest([laid_at, starts_on, ends_on])
        FROM (
            SELECT DISTINCT meter_no, spells.laid_at, starts_on, ends_on
            FROM usage.spells JOIN usage.spans USING (asset_no)
            WHERE NOT (is_present AND starts_on = entered_at AND ends_on = left_at)
        )
        UNION
        SELECT meter_no, failed_on + 1 FROM usage.logged JOIN usage.spans USING (asset_no)
    )
    WHERE day IS NOT NULL
    UNION ALL
    SELECT 'year'::usage.purpose, meter_no, day FROM usage.meters, year_ends
    UNION ALL
    SELECT 'month'::usage.purpose, meter_no, month
    FROM usage.meters JOIN weighed_months USING (track_id)
),

by_piece AS (
    SELECT
        purpose, meter_no, day, weight, is_borrowed,
        coalesce(period.amount_before + per_day * (least(day, period.stop) - period.start), 0)
            AS recorded,
        gap.amount_before + per_year * (usage.years(greatest(day, gap.start)) - counted_from)
            AS estimated
    FROM wanted
    JOIN usage.weights USING (meter_no)
    ASOF LEFT JOIN usage.periods AS period
        ON period.piece_no = weights.piece_no AND day >= period.start
    JOIN usage.gaps AS gap
        ON gap.piece_no = weights.piece_no AND gap.run = coalesce(period.run, DATE '1800-01-01')
)

SELECT
    purpose, meter_no, day,
    sum(usage.exact(weight * (recorded + estimated)))::BIGINT / 1e9 AS reading,
    sum(usage.exact(weight * (estimated + if(is_borrowed, recorded, 0))))::BIGINT / 1e9 AS estimated
FROM by_piece
GROUP BY purpose, meter_no, day
UNION ALL
SELECT
    purpose, meter_no, day,
    CASE
        WHEN is_assumed THEN per_year * (usage.years(day) - usage.years(records_from))
        ELSE 24.0 * (day - records_from)
    END AS reading,
    if(is_assumed, reading, 0)
FROM wanted
JOIN usage.meters USING (meter_no)
WHERE is_assumed OR unit = 'hours';

DROP TABLE usage.periods;
