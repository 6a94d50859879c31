SELECT
    'near_match', 'serious', dataset,
    format(
        '{}: {} "{}" matches nothing, but {} ({:,} like this). Spell them alike.',
        dataset, kind, min(name), arg_min(hint, name), count(*)
    ),
    count(*)
FROM near_matches
GROUP BY dataset, kind
