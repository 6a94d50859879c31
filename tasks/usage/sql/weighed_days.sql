SELECT row, loads_t, axles
FROM core.axle_loads AS days
JOIN months
    ON months.track_id = days.track_id
    AND month_no = date_diff('month', DATE '1970-01-01', measured_on)
WHERE measured_on <= $as_of AND len(axles) > 0
