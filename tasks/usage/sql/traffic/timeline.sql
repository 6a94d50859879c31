-- Each piece's periods, each with the gap that ends its run, after one of no length for all the
-- time before the records. Days are counted from 1970.
CREATE VIEW usage.timeline AS
SELECT
    piece_no, period.start - DATE '1970-01-01' AS start, period.stop - DATE '1970-01-01' AS stop,
    per_day, period.amount_before AS recorded_before, gap.start - DATE '1970-01-01' AS gap_start,
    gap.amount_before AS estimated_before, per_year, counted_from
FROM (
    SELECT piece_no, run, start, stop, per_day, amount_before FROM usage.periods
    UNION ALL
    SELECT piece_no, run, start - 100000, start - 100000, 0, 0 FROM usage.gaps WHERE is_first
) AS period
JOIN usage.gaps AS gap USING (piece_no, run);
