SELECT DISTINCT asset_no, renewed_on
FROM usage.renewals
WHERE $with_plans AND is_planned AND renewed_on > $as_of
ORDER BY ALL
