-- Only rows for exactly the same place and period are settled here. Usage settles partial overlaps.
INSERT INTO core.tonnage BY NAME
SELECT source.*, is_summed, recency
FROM changed AS source
JOIN load_order USING (load_id)
ANTI JOIN outranked USING (load_id, line, item);

-- A late arrival may rank below files that were already in.
UPDATE core.tonnage
SET recency = load_order.recency
FROM load_order
WHERE tonnage.load_id = load_order.load_id AND tonnage.recency != load_order.recency;
