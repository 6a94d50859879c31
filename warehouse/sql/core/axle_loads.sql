-- Rebuilds the days from $first to $last alone, since this is by far the largest dataset.
DELETE FROM core.axle_loads WHERE measured_on BETWEEN $first AND $last;

CREATE OR REPLACE TEMP TABLE contested AS
WITH weighed AS NOT MATERIALIZED (
    SELECT track_id, measured_on, file_version
    FROM raw.axle_loads
    JOIN load_order USING (load_id)
    WHERE measured_on BETWEEN $first AND $last
),

-- Most days are in one file alone, which is quick to see.
shared_days AS (
    SELECT measured_on FROM weighed GROUP BY ALL HAVING min(file_version) < max(file_version)
)

SELECT track_id, measured_on
FROM weighed
SEMI JOIN shared_days USING (measured_on)
GROUP BY ALL
HAVING min(file_version) < max(file_version);

INSERT INTO core.axle_loads BY NAME
WITH weighed AS NOT MATERIALIZED (
    FROM raw.axle_loads WHERE measured_on BETWEEN $first AND $last
),

-- Where files overlap, equal rows count as often as the file with the most of them has them.
per_file AS (
    SELECT
        track_id, measured_on, axle_load_t, axles, load_id, precedence, file_version,
        sum(n_rows) AS n_rows,
        sum(sum(n_rows)) OVER (
            PARTITION BY track_id, measured_on, axle_load_t, axles, file_version
        ) AS in_file
    FROM weighed
    SEMI JOIN contested USING (track_id, measured_on)
    JOIN load_order USING (load_id)
    GROUP BY track_id, measured_on, axle_load_t, axles, load_id, precedence, file_version
),

counted AS (
    SELECT track_id, measured_on, axle_load_t, axles, load_id, n_rows
    FROM weighed
    ANTI JOIN contested USING (track_id, measured_on)
    UNION ALL
    SELECT track_id, measured_on, axle_load_t, axles, load_id, n_rows::BIGINT
    FROM per_file
    QUALIFY file_version = first(file_version) OVER (
        PARTITION BY track_id, measured_on, axle_load_t, axles
        ORDER BY in_file DESC, precedence DESC
    )
),

-- Sums of whole numbers do not depend on the order of the rows.
binned AS (
    SELECT
        track_id, measured_on, load_id, sum(n_rows) AS n_rows,
        sum(round(axles * 1e6) * n_rows) AS micro_axles,
        sum(round(axles * axle_load_t * 1e6) * n_rows) AS grams
    FROM counted
    GROUP BY track_id, measured_on, load_id, ceil(axle_load_t * 2)
)

SELECT
    track_id, measured_on, load_id, sum(n_rows) AS n_rows,
    list(grams / micro_axles) FILTER (grams > 0 AND micro_axles > 0) AS loads_t,
    list(micro_axles / 1e6) FILTER (grams > 0 AND micro_axles > 0) AS axles
FROM binned
GROUP BY track_id, measured_on, load_id;

DROP TABLE contested;
