CREATE OR REPLACE TEMP TABLE newest AS
SELECT source.*
FROM changed AS source
JOIN load_order USING (load_id)
QUALIFY row_number() OVER (PARTITION BY {key} ORDER BY precedence DESC, line DESC) = 1;
