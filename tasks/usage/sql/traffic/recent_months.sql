-- Each piece of track's last two years of records, by whole months before their end.
-- The ends of longer periods say nothing of a step within them, and may be a part year's total.
SELECT
    piece_no, floor((last_stop - start - (stop - start) / 2) / 30.4375)::INTEGER AS months_back,
    sum(usage.exact(per_day * (stop - start))) / 1e9 AS amount, sum(stop - start)::DOUBLE AS days
FROM usage.periods
JOIN (
    SELECT piece_no, start AS last_stop
    FROM usage.gaps
    WHERE is_last AND piece_no >= 0 AND days_of_period <= 92
) USING (piece_no)
WHERE last_stop - start - (stop - start) / 2 < $months * 30.4375
GROUP BY piece_no, months_back
