-- Only rows for exactly the same place and period are settled here. Usage settles partial overlaps.
INSERT INTO core.tonnage BY NAME
SELECT source.*, is_summed, recency
FROM changed AS source
JOIN load_order USING (load_id)
QUALIFY is_summed OR row_number() OVER (
    PARTITION BY track_id, period_start, period_end, km_from, km_to, is_summed
    ORDER BY precedence DESC, line DESC
) = 1;

-- A late arrival may rank below files that were already in.
UPDATE core.tonnage
SET recency = load_order.recency
FROM load_order
WHERE tonnage.load_id = load_order.load_id AND tonnage.recency != load_order.recency;
