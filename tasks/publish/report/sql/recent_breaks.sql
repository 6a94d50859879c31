-- A row for each cluster, which goes by the name of its first asset.
SELECT
    cluster_id AS asset_id, min(station) AS station, min(asset_type) AS asset_type,
    min(track_id) AS track_id, min(km_from) AS km_from, max(km_to) AS km_to, count(*) AS assets,
    max(breaks) AS breaks, max(expected_breaks) AS expected_breaks,
    min(first_break_on) AS first_break_on, max(last_break_on) AS last_break_on,
    min(interval_days) AS interval_days
FROM marts.recent_breaks
GROUP BY cluster_id
ORDER BY max(breaks) DESC, min(chance), cluster_id
