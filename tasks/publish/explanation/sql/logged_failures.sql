-- The failures of each wanted asset with its parts at any depth, and of the whole network.
WITH RECURSIVE members AS (
    SELECT asset_id, asset_id AS member_id, failures
    FROM marts.asset_status SEMI JOIN wanted USING (asset_id)
    UNION
    SELECT members.asset_id, part.asset_id, part.failures
    FROM (SELECT asset_id, parent_id, failures FROM marts.asset_status) AS part
    JOIN members ON part.parent_id = members.member_id
)

SELECT
    asset_id, sum(failures)::BIGINT AS with_parts,
    (SELECT sum(failures)::BIGINT FROM marts.asset_status) AS in_network
FROM members
GROUP BY asset_id
