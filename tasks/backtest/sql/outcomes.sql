-- What came in the year after the origin, for each asset that stayed in service throughout.
WITH came AS (
    SELECT asset_id, count(*) AS failures
    FROM core.failures
    WHERE failed_on > $origin AND failed_on <= $year_end
    GROUP BY asset_id
)

SELECT asset_id, coalesce(failures, 0) AS observed
FROM core.assets
LEFT JOIN came USING (asset_id)
WHERE coalesce(removed_on > $year_end, true)
