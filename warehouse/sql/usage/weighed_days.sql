WITH days AS (
    SELECT DISTINCT track_id, measured_on
    FROM core.axle_loads
    WHERE measured_on <= $as_of AND axle_load_t > 0
)

SELECT
    *,
    date_diff('month', DATE '1970-01-01', measured_on) AS month_no,
    dense_rank() OVER (ORDER BY track_id) - 1 AS track_no,
    (dense_rank() OVER (ORDER BY track_id, month_no) - 1)::INTEGER AS row
FROM days
