SELECT
    'implied_register', 'warning', min(asset_id),
    CASE implied_as
        WHEN 'asset' THEN format(
            'Assets are known only from the failure log ({:,}, such as {}). Those that never failed '
            || 'are missing, so rates per asset run high. Add them to assets.', count(*), min(asset_id)
        )
        WHEN 'section' THEN format(
            'Rail sections were cut from the km in the failure log ({:,}, such as {}). Track that '
            || 'never failed, beyond the first and last km logged, is missing. Add it to assets.',
            count(*), min(asset_id)
        )
        ELSE format(
            'Failures that name no asset go to a stand-in for their place and type ({:,}, such as {}), '
            || 'which gets a forecast but no interval or renewal date. Places that never failed are '
            || 'missing.', count(*), min(asset_id)
        )
    END,
    count(*)
FROM usage.register
WHERE implied_as IS NOT NULL
GROUP BY implied_as
UNION ALL
SELECT
    'predecessors', 'info', min(asset_id),
    format(
        'installed_on is taken to date today''s unit, in a place that was in use before ({:,} assets, '
        || 'such as {}). Earlier failures count as those of its predecessors.', count(*), min(asset_id)
    ),
    count(*)
FROM usage.register
WHERE has_predecessor
HAVING count(*) > 0
UNION ALL
SELECT
    'renewal_not_used', 'warning', min(asset_id),
    format(
        if(
            is_planned,
            'Planned renewals have passed with no record that they were done, and are not counted '
            || '({:,}, such as {}). Clear is_planned, or give the new date.',
            'Renewals dated after the run are not used ({:,}, such as {}). If they are plans, set '
            || 'is_planned.'
        ),
        count(*), min(asset_id)
    ),
    count(*)
FROM core.renewals
JOIN (SELECT asset_no, laid_on FROM usage.spans) USING (asset_no)
WHERE if(
    is_planned, renewed_on <= $as_of AND coalesce(laid_on < renewed_on - 365, true),
    renewed_on > $as_of
)
GROUP BY is_planned
