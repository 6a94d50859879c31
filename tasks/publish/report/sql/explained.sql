-- The tops of the lists, then the riskiest tracks' assets, then the riskiest others, then parts.
SELECT asset_id
FROM (
    SELECT asset_id
    FROM marts.asset_status
    LEFT JOIN report_wholes AS whole USING (asset_id)
    LEFT JOIN tops USING (asset_id)
    LEFT JOIN drawn ON drawn.track_id = whole.track_id
    ORDER BY tops.asset_id IS NULL, track_no, expected_failures DESC, asset_id
    LIMIT $most
)
ORDER BY asset_id
