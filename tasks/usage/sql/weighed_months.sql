WITH months AS (
    SELECT DISTINCT track_id, date_diff('month', DATE '1970-01-01', measured_on) AS month_no
    FROM core.axle_loads
    WHERE measured_on <= $as_of AND len(axles) > 0
)

SELECT
    *, (DATE '1970-01-01' + to_months(month_no))::DATE AS month,
    dense_rank() OVER (ORDER BY track_id) - 1 AS track_no,
    (row_number() OVER (ORDER BY track_id, month_no) - 1)::INTEGER AS row
FROM months
ORDER BY row
