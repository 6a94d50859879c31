-- Each piece's recorded periods, with no overlap, and the running totals before each.
CREATE TABLE usage.periods AS
WITH recorded AS (
    SELECT piece_no, start, stop, per_day FROM usage.claims ANTI JOIN usage.tangled USING (piece_no)
    UNION ALL
    SELECT piece_no, start, stop, per_day FROM usage.slices
    UNION ALL
    SELECT piece_no, start, stop, km / (stop - start)
    FROM usage.odometer_steps
    WHERE km >= 0 AND NOT is_slip
),

measured AS (
    SELECT
        *, usage.exact(per_day * (stop - start)) AS amount,
        round((usage.years(stop) - usage.years(start)) * 1e12)::BIGINT AS duration
    FROM recorded
)

SELECT
    piece_no, start, stop, per_day,
    (sum(amount) OVER in_order - amount) / 1e9 AS amount_before,
    (sum(duration) OVER in_order - duration) / 1e12 AS years_before,
    lead(start) OVER in_order AS next_start
FROM measured
WINDOW in_order AS (PARTITION BY piece_no ORDER BY start ROWS UNBOUNDED PRECEDING);

DROP TABLE usage.claims;

-- Time with no record takes the rate of the records around it: as long again on each side, and
-- a year at most. A piece's last gap is its future, so that gap's rate is the annual usage.
CREATE TABLE usage.gaps AS
WITH gaps AS (
    SELECT piece_no, DATE '1800-01-01' AS start, min(start) AS stop
    FROM usage.periods
    GROUP BY piece_no
    UNION ALL
    SELECT piece_no, stop, coalesce(next_start, DATE '2400-01-01')
    FROM usage.periods
    WHERE next_start IS DISTINCT FROM stop
),

reaches AS (
    SELECT *, if(stop - start < 365, to_days(stop - start), INTERVAL 1 YEAR) AS reach FROM gaps
),

edges AS (
    SELECT *, -1 AS side, (start - reach)::DATE AS day FROM reaches
    UNION ALL
    SELECT *, 1, (stop + reach)::DATE FROM reaches
),

rated AS (
    SELECT
        edges.piece_no, edges.start, edges.stop,
        round(
            sum(side * (amount_before + per_day * (least(day, period.stop) - period.start)))
            / sum(side * (
                years_before + usage.years(least(day, period.stop)) - usage.years(period.start)
            )),
            7
        ) AS per_year
    FROM edges
    ASOF JOIN usage.periods AS period ON period.piece_no = edges.piece_no AND day >= period.start
    GROUP BY ALL
),

-- The first gap counts backwards, so that a piece reads zero where its records begin.
measured AS (
    SELECT
        *, per_year * (usage.years(stop) - usage.years(start)) AS amount,
        start = DATE '1800-01-01' AS is_first, stop = DATE '2400-01-01' AS is_last
    FROM rated
)

SELECT
    piece_no, start, stop, per_year, is_first, is_last,
    if(is_first, stop, start) AS counted_from,
    coalesce(sum(if(is_first OR is_last, 0, usage.exact(amount))) OVER (
        PARTITION BY piece_no ORDER BY start ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
    ), 0) / 1e9 AS amount_before
FROM measured;
