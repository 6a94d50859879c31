CREATE TABLE usage.overlapped AS SELECT DISTINCT piece_no FROM usage.periods WHERE next_start < stop;

-- Where rows overlap, time is cut too. The newer file wins each slice, then the finer row.
CREATE TABLE usage.slices AS
WITH rivals AS (
    FROM usage.claims SEMI JOIN usage.overlapped USING (piece_no)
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

DELETE FROM usage.periods WHERE piece_no IN (FROM usage.overlapped);

INSERT INTO usage.periods FROM usage.running('usage.slices');
