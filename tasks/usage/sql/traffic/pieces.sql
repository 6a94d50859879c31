-- A track is cut at every km where a tonnage row starts or ends, so each piece has one history.
CREATE TABLE usage.places AS
SELECT DISTINCT track_id, coalesce(km_from, -1e9) AS km_start, coalesce(km_to, 1e9) AS km_stop
FROM core.tonnage
WHERE period_start <= $as_of;

CREATE TABLE usage.cuts AS
SELECT
    row_number() OVER (ORDER BY track_id, km)::INTEGER AS piece_no, track_id, km,
    lead(km) OVER (PARTITION BY track_id ORDER BY km) AS km_end
FROM (SELECT DISTINCT track_id, unnest([-1e9, km_start, km_stop, 1e9]) AS km FROM usage.places);

CREATE TABLE usage.covers AS
SELECT places.*, unnest(range(first.piece_no, last.piece_no))::INTEGER AS piece_no
FROM usage.places
JOIN usage.cuts AS first ON first.track_id = places.track_id AND first.km = km_start
JOIN usage.cuts AS last ON last.track_id = places.track_id AND last.km = km_stop;

-- A period that is under way counts in proportion to its days so far.
CREATE VIEW usage.claims AS
SELECT
    piece_no, period_start AS start, least(period_end, DATE '{as_of}') + 1 AS stop,
    gross_mt / (period_end - period_start + 1) AS per_day,
    is_summed, recency, km_stop - km_start AS km_span, period_end - period_start AS day_span,
    load_id, line
FROM warehouse.core.tonnage
JOIN usage.covers
    ON covers.track_id = tonnage.track_id
    AND km_start = coalesce(km_from, -1e9) AND km_stop = coalesce(km_to, 1e9)
WHERE period_start <= DATE '{as_of}';

-- Each piece's periods with the running totals before them. `run` is the same for periods that
-- follow each other without a gap.
CREATE MACRO usage.running(recorded) AS TABLE
SELECT
    piece_no, start, stop, per_day,
    (sum(amount) OVER in_order::BIGINT - amount) / 1e9 AS amount_before,
    stop - sum(stop - start) OVER in_order::INTEGER AS run,
    lead(start) OVER in_order AS next_start
FROM (SELECT *, usage.exact(per_day * (stop - start)) AS amount FROM query_table(recorded))
WINDOW in_order AS (PARTITION BY piece_no ORDER BY start ROWS UNBOUNDED PRECEDING);

CREATE TABLE usage.periods AS FROM usage.running('usage.claims');
