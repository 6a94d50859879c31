-- The failures of each listed asset, with those of its parts.
CREATE OR REPLACE TEMP TABLE listed_members AS
WITH RECURSIVE members AS (
    SELECT asset_id, asset_id AS member_id FROM listed
    UNION
    SELECT members.asset_id, part.asset_id
    FROM members
    JOIN (SELECT asset_id, parent_id FROM marts.asset_status) AS part ON part.parent_id = member_id
)
FROM members;

CREATE OR REPLACE TEMP TABLE report_logged AS
SELECT
    members.asset_id, failed_on, nullif(member_id, members.asset_id) AS part_id,
    km, defect_code, family, found_by, count, is_counted, why_not_counted
FROM listed_members AS members
JOIN marts.failures AS logged ON logged.asset_id = member_id;

DROP TABLE listed_members;
