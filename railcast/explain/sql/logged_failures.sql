-- The failures of an asset with its parts at any depth, and of the whole network.
WITH RECURSIVE family AS (
    SELECT asset_id, failures FROM marts.asset_status WHERE asset_id = $asset_id
    UNION
    SELECT part.asset_id, part.failures
    FROM marts.asset_status AS part
    JOIN family ON part.parent_id = family.asset_id
)

SELECT
    sum(failures)::BIGINT AS with_parts,
    (SELECT sum(failures)::BIGINT FROM marts.asset_status) AS in_network
FROM family
