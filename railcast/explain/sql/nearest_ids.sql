-- Cyrillic letters that look like Latin ones are the commonest reason for a miss.
WITH folded AS (
    SELECT
        asset_id,
        translate(upper(asset_id), 'АВЕКМНОРСТУХ', 'ABEKMHOPCTYX') AS known,
        translate(upper(trim($asset_id)), 'АВЕКМНОРСТУХ', 'ABEKMHOPCTYX') AS typed
    FROM marts.asset_status
)

SELECT asset_id, known = typed AS is_look_alike
FROM folded
ORDER BY damerau_levenshtein(known, typed), jaro_winkler_similarity(known, typed) DESC, asset_id
LIMIT 3
