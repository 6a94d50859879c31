-- A date here is the instant at which that day begins, so as_of ends at $as_of + 1.
CREATE VIEW usage.known AS
SELECT
    * REPLACE (
        coalesce(station, '(no station)') AS station,
        coalesce(length_km, nullif(round(km_to - km_from, 9), 0)) AS length_km
    ),
    coalesce(observed_from, {log_start}::DATE) AS log_from,
    least(removed_on, DATE '{as_of}') + 1 AS served_until
FROM warehouse.core.assets
WHERE coalesce(first_seen_on <= DATE '{as_of}', true);

-- Renewing a turnout or a machine renews its parts.
CREATE TABLE usage.renewals AS
WITH RECURSIVE renewed AS (
    SELECT asset_no, renewed_on, is_planned FROM core.renewals
    UNION
    SELECT part.asset_no, renewed_on, is_planned
    FROM renewed
    JOIN (SELECT asset_no, parent_no FROM core.assets) AS part ON part.parent_no = renewed.asset_no
)

FROM renewed;

DELETE FROM usage.renewals WHERE NOT EXISTS (
    FROM usage.known WHERE asset_no = renewals.asset_no AND coalesce(renewed_on <= removed_on, true)
);

-- Assets whose place was in use before installed_on, which then dates only today's unit.
CREATE TABLE usage.predecessors AS
WITH earlier AS MATERIALIZED (
    SELECT asset_no, asset_type, failed_on, failed_on < exists_from AS is_before
    FROM (SELECT asset_no, failed_on FROM core.failures)
    JOIN usage.known USING (asset_no)
    WHERE failed_on BETWEEN log_from AND least(exists_from, $as_of) AND exists_from > log_from
),

-- One failure on the day of installation may be the new unit's. Several are a way of booking.
suspected AS (
    SELECT asset_type, count(*) AS n_earlier FROM earlier
    GROUP BY asset_type
    HAVING bool_or(is_before) OR count(DISTINCT asset_no) > 1
),

suspects AS MATERIALIZED (
    SELECT asset_no, asset_type, n_earlier, log_from, exists_from, served_until, length_km
    FROM usage.known JOIN suspected USING (asset_type)
),

logs AS (
    SELECT asset_type, count(*) AS n, quantile_disc(failed_on, 0.02) AS busy_from
    FROM (SELECT asset_no, failed_on FROM core.failures)
    JOIN suspects USING (asset_no)
    WHERE failed_on BETWEEN log_from AND $as_of
    GROUP BY asset_type
),

-- If only the places with an earlier failure had a past, that past would look far too bad. So all
-- have one, where the earlier failures come to at least half of what that much time should give.
habits AS (
    SELECT asset_type
    FROM (
        SELECT
            *, ceil(1000 * coalesce(length_km, 1)) AS metres,
            least(greatest(log_from, busy_from), served_until) AS start,
            least(greatest(exists_from, start), served_until) AS laid
        FROM suspects JOIN logs USING (asset_type)
    )
    GROUP BY asset_type, n, n_earlier
    HAVING n_earlier * sum(metres * (served_until - laid))
        >= 0.5 * (n - n_earlier) * sum(metres * (laid - start))
)

SELECT asset_no FROM earlier SEMI JOIN suspected USING (asset_type)
UNION
SELECT asset_no FROM usage.known AS asset
SEMI JOIN habits USING (asset_type)
ANTI JOIN (FROM core.assets WHERE removed_on IS NOT NULL) AS listed
    ON listed.track_id = asset.track_id AND listed.km_from = asset.km_from
    AND listed.asset_type = asset.asset_type AND listed.removed_on <= asset.exists_from
WHERE exists_from > log_from
UNION
SELECT asset_no FROM usage.renewals JOIN usage.known USING (asset_no)
WHERE NOT is_planned AND renewed_on < exists_from AND renewed_on <= $as_of;
