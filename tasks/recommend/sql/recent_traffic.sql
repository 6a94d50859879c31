-- Assets whose present traffic is above the mean of their last recorded year, as factors on it.
-- before_zeros: that year without the zeros that end it, which may stand for "not yet reported".
-- last_quarter: the three months before those zeros.
WITH periods AS (
    SELECT
        track_id, km_from, km_to, period_start AS start, least(period_end, $as_of) + 1 AS stop,
        gross_mt / (period_end - period_start + 1) AS per_day
    FROM core.tonnage
    WHERE period_start <= $as_of AND period_end > $as_of - 1096
),

ends AS (
    SELECT
        track_id, km_from, km_to,
        max(stop) AS last_stop, max(stop) FILTER (per_day > 0) AS traffic_stop
    FROM periods
    GROUP BY track_id, km_from, km_to
    -- A stretch that later rows no longer name says nothing of the present.
    QUALIFY last_stop > max(last_stop) OVER (PARTITION BY track_id) - 92
),

recent AS (
    SELECT
        ends.track_id, ends.km_from, ends.km_to, per_day,
        stop - greatest(start, last_stop - 365) AS in_year,
        greatest(0, least(stop, traffic_stop) - greatest(start, last_stop - 365)) AS in_traffic,
        greatest(0, least(stop, traffic_stop) - greatest(start, traffic_stop - 92)) AS in_quarter
    FROM periods
    JOIN ends ON ends.track_id = periods.track_id
        AND ends.km_from IS NOT DISTINCT FROM periods.km_from
        AND ends.km_to IS NOT DISTINCT FROM periods.km_to
    WHERE stop > last_stop - 365 AND traffic_stop > last_stop - 365
),

-- Whole tonnes add up the same in any order.
factors AS (
    SELECT
        track_id, km_from, km_to,
        sum(in_year) / sum(in_traffic) AS before_zeros,
        sum(round(1e6 * per_day * in_quarter)) / nullif(sum(round(1e6 * per_day * in_year)), 0)
            * sum(in_year) / sum(in_quarter) AS last_quarter
    FROM recent
    GROUP BY track_id, km_from, km_to
    HAVING before_zeros > 1 OR last_quarter > 1.001
)

SELECT
    asset_no, max(before_zeros) AS before_zeros,
    max(greatest(before_zeros, last_quarter)) AS last_quarter
FROM places
JOIN factors USING (track_id)
WHERE coalesce(factors.km_from < places.km_to AND factors.km_to > places.km_from, true)
GROUP BY asset_no
