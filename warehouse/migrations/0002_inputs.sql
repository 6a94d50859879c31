-- Tables are copied, not altered, so that their columns keep the declared order.
-- An old failure counts once, and an old inspection has no method, as before.

CREATE OR REPLACE TABLE raw.assets AS
SELECT * EXCLUDE (load_id), 0::BIGINT AS item, load_id FROM raw.assets;

CREATE OR REPLACE TABLE core.assets AS
SELECT
    * EXCLUDE (load_id, asset_no, parent_no, root_id, root_no, root_type, exists_from),
    0::BIGINT AS item, load_id, asset_no, parent_no, root_id, root_no, root_type, exists_from,
    NULL::VARCHAR AS implied_as, NULL::DATE AS first_seen_on
FROM core.assets;

CREATE OR REPLACE TABLE raw.failures AS
SELECT
    * EXCLUDE (line, load_id),
    1::BIGINT AS count, NULL::VARCHAR AS station, NULL::VARCHAR AS asset_type,
    line, 0::BIGINT AS item, load_id
FROM raw.failures;

CREATE OR REPLACE TABLE core.failures AS
SELECT
    * EXCLUDE (line, load_id, asset_no),
    1::BIGINT AS count, NULL::VARCHAR AS station, NULL::VARCHAR AS asset_type,
    line, 0::BIGINT AS item, load_id, asset_no
FROM core.failures;

CREATE OR REPLACE TABLE raw.tonnage AS
SELECT * EXCLUDE (load_id), 0::BIGINT AS item, load_id FROM raw.tonnage;

CREATE OR REPLACE TABLE core.tonnage AS
SELECT
    * EXCLUDE (load_id, is_summed, recency),
    0::BIGINT AS item, load_id, is_summed, recency
FROM core.tonnage;

CREATE OR REPLACE TABLE raw.mileage AS
SELECT * EXCLUDE (load_id), 0::BIGINT AS item, load_id FROM raw.mileage;

CREATE OR REPLACE TABLE core.mileage AS
SELECT
    * EXCLUDE (load_id, asset_no),
    0::BIGINT AS item, load_id, asset_no
FROM core.mileage;

CREATE OR REPLACE TABLE raw.inspections AS
SELECT
    * EXCLUDE (line, load_id),
    NULL::VARCHAR AS method,
    line, 0::BIGINT AS item, load_id
FROM raw.inspections;

CREATE OR REPLACE TABLE core.inspections AS
SELECT
    * EXCLUDE (line, load_id, asset_no),
    NULL::VARCHAR AS method,
    line, 0::BIGINT AS item, load_id, asset_no
FROM core.inspections;

CREATE OR REPLACE TABLE raw.life_data AS
SELECT * EXCLUDE (load_id), 0::BIGINT AS item, load_id FROM raw.life_data;

CREATE OR REPLACE TABLE core.life_data AS
SELECT * EXCLUDE (load_id), 0::BIGINT AS item, load_id FROM core.life_data;

CREATE OR REPLACE TABLE raw.failure_counts AS
SELECT * EXCLUDE (load_id), 0::BIGINT AS item, load_id FROM raw.failure_counts;

CREATE OR REPLACE TABLE core.failure_counts AS
SELECT * EXCLUDE (load_id), 0::BIGINT AS item, load_id FROM core.failure_counts;

CREATE OR REPLACE TABLE raw.components AS
SELECT * EXCLUDE (load_id), 0::BIGINT AS item, load_id FROM raw.components;

CREATE OR REPLACE TABLE core.components AS
SELECT * EXCLUDE (load_id), 0::BIGINT AS item, load_id FROM core.components;

CREATE TABLE raw.renewals (
    "asset_id" VARCHAR,
    "renewed_on" DATE,
    "is_planned" BOOLEAN,
    "line" BIGINT,
    "item" BIGINT,
    "load_id" BIGINT
);

CREATE TABLE core.renewals AS SELECT *, NULL::BIGINT AS asset_no FROM raw.renewals;

ALTER TABLE ops.files ADD COLUMN "count_read" DOUBLE PRECISION;
ALTER TABLE ops.rejected_rows ADD COLUMN "item" BIGINT;
ALTER TABLE ops.rejected_rows ADD COLUMN "count" DOUBLE PRECISION;
UPDATE ops.rejected_rows SET item = 0;
