-- Time with no record takes the rate of the records around it: as long again on each side, and
-- a year at most. A piece's last gap is its future, so that gap's rate is the annual usage.
CREATE TABLE usage.gaps AS
WITH gaps AS (
    -- A gap has the `run` of the periods before it, and their totals.
    SELECT
        piece_no, DATE '1800-01-01' AS start, min(periods.start) AS stop, DATE '1800-01-01' AS run,
        0 AS amount_so_far, 0 AS days_so_far, 0 AS days_of_period
    FROM usage.periods
    GROUP BY piece_no
    UNION ALL
    SELECT
        piece_no, stop, coalesce(next_start, DATE '2400-01-01'), run,
        amount_before + per_day * (stop - start), stop - run, stop - start
    FROM usage.periods
    WHERE next_start IS DISTINCT FROM stop
),

reaches AS (
    SELECT *, if(stop - start < 365, to_days(stop - start), INTERVAL 1 YEAR) AS reach FROM gaps
),

edges AS (
    SELECT *, -1 AS side, (start - reach)::DATE AS day, start - day AS days FROM reaches
    UNION ALL
    SELECT *, 1, (stop + reach)::DATE AS day, day - stop FROM reaches
),

around AS (
    SELECT
        edges.*, least(day, period.stop) AS until,
        coalesce(amount_before + per_day * (until - period.start), 0) - amount_so_far AS amount,
        (coalesce(until - period.run, 0) - days_so_far) / if(days < 365, 365.25, days) AS years
    FROM edges
    ASOF LEFT JOIN usage.periods AS period
        ON period.piece_no = edges.piece_no AND day >= period.start
),

-- The first gap counts backwards, so that a piece reads zero where its records begin.
rated AS (
    SELECT
        piece_no, start, stop, run, days_of_period,
        round(sum(side * amount) / sum(side * years), 7) AS per_year,
        start = DATE '1800-01-01' AS is_first, stop = DATE '2400-01-01' AS is_last
    FROM around
    GROUP BY piece_no, start, stop, run, days_of_period
)

SELECT
    *, false AS has_step, usage.years(if(is_first, stop, start)) AS counted_from,
    coalesce(sum(
        usage.exact(if(is_first OR is_last, 0, per_year * (usage.years(stop) - usage.years(start))))
    ) OVER (
        PARTITION BY piece_no ORDER BY start ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
    ), 0) / 1e9 AS amount_before
FROM rated;
