WITH suspects AS (
    SELECT
        load_id, line,
        format(
            'gross_mt comes to over {:g} Mt a year. If it is in another unit, set units in its '
            || '[[sources]] entry; if it is right, raise quality.max_annual_mt', $max_annual_mt::DOUBLE
        ) AS cause
    FROM core.tonnage
    WHERE gross_mt > $max_annual_mt * (period_end - period_start + 1) / 365
    UNION ALL
    SELECT load_id, line, 'prior_mt is over 10,000 Mt. It must be in millions of tonnes'
    FROM core.assets
    WHERE prior_mt > 10000
    UNION ALL
    SELECT load_id, line, 'a rail section is over 500 km long. Lengths and positions must be in km'
    FROM core.assets
    WHERE asset_type = 'rail' AND coalesce(length_km, km_to - km_from) > 500
    UNION ALL
    SELECT load_id, line, "column" || ' ' || reason
    FROM ops.rejected_rows
    WHERE reason LIKE '%set units%'
)

SELECT
    'wrong_unit', 'serious', file,
    format('{}, line {} ({:,} in all): {}.', file, min(line), count(*), rtrim(cause, '.')),
    count(*)
FROM suspects
JOIN ops.files USING (load_id)
GROUP BY file, cause
