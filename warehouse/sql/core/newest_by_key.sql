CREATE OR REPLACE TEMP TABLE newest AS
FROM changed ANTI JOIN outranked USING (load_id, line, item);
