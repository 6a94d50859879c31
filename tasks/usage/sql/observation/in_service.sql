-- How many installations were under observation from each day to each, were there no silence.
SELECT
    asset_type, station, observed_from IS NOT NULL AS is_start_stated,
    greatest(log_from, start) AS start, stop, count(*) AS n,
    count(*) FILTER (laid_on < log_from - 730) AS n_old
FROM usage.installations
JOIN usage.register USING (asset_no)
WHERE log_from IS NOT NULL AND greatest(log_from, start) < stop
GROUP BY ALL
