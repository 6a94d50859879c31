-- What the results had to go on.
WITH loaded AS (SELECT dataset FROM ops.files WHERE status = 'loaded' AND rows_loaded > 0)
SELECT
    count(*) AS assets,
    count(*) FILTER (is_stand_in) AS stand_ins,
    count(*) FILTER (list_contains($trackwork, asset_type)) AS trackwork,
    (SELECT coalesce(list(DISTINCT dataset), []) FROM loaded) AS datasets
FROM marts.asset_status
