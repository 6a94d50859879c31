-- A track is cut at every km where a tonnage row starts or ends, so each piece has one history.
CREATE TABLE usage.cuts AS
WITH places AS (
    SELECT DISTINCT track_id, km_from, km_to FROM core.tonnage WHERE period_start <= $as_of
),

cuts AS (
    SELECT DISTINCT track_id, unnest([-1e9, km_from, km_to, 1e9]) AS km FROM places
)

SELECT
    row_number() OVER (ORDER BY track_id, km) AS piece_no, track_id, km,
    lead(km) OVER (PARTITION BY track_id ORDER BY km) AS km_end
FROM cuts
WHERE km IS NOT NULL;

-- A period that is under way counts in proportion to its days so far.
CREATE TABLE usage.claims AS
SELECT
    unnest(range(first.piece_no, last.piece_no)) AS piece_no,
    period_start AS start, least(period_end, $as_of) + 1 AS stop,
    gross_mt / (period_end - period_start + 1) AS per_day,
    is_summed, recency, last.km - first.km AS km_span, period_end - period_start AS day_span,
    load_id, line
FROM core.tonnage
JOIN usage.cuts AS first
    ON first.track_id = tonnage.track_id AND first.km = coalesce(km_from, -1e9)
JOIN usage.cuts AS last
    ON last.track_id = tonnage.track_id AND last.km = coalesce(km_to, 1e9)
WHERE period_start <= $as_of;

CREATE TABLE usage.tangled AS
SELECT DISTINCT piece_no
FROM usage.claims
QUALIFY start < lag(stop) OVER (PARTITION BY piece_no ORDER BY start);

-- Where rows overlap, time is cut too. The newer file wins each slice, then the finer row.
CREATE TABLE usage.slices AS
WITH rivals AS (
    FROM usage.claims SEMI JOIN usage.tangled USING (piece_no)
),

edges AS (
    SELECT
        row_number() OVER (ORDER BY piece_no, day) AS slice_no, piece_no, day,
        lead(day) OVER (PARTITION BY piece_no ORDER BY day) AS next_day
    FROM (SELECT DISTINCT piece_no, unnest([start, stop]) AS day FROM rivals)
),

sliced AS (
    SELECT rivals.* EXCLUDE (piece_no), unnest(range(first.slice_no, last.slice_no)) AS slice_no
    FROM rivals
    JOIN edges AS first ON first.piece_no = rivals.piece_no AND first.day = start
    JOIN edges AS last ON last.piece_no = rivals.piece_no AND last.day = stop
)

SELECT
    piece_no, day AS start, next_day AS stop,
    coalesce(
        arg_max(per_day, (recency, -km_span, -day_span, load_id, line)) FILTER (NOT is_summed), 0
    ) + coalesce(sum(per_day ORDER BY per_day) FILTER (is_summed), 0) AS per_day,
    count(*) FILTER (NOT is_summed) > 1 AS is_contested
FROM sliced
JOIN edges USING (slice_no)
GROUP BY piece_no, day, next_day;
