CREATE SCHEMA raw;
CREATE SCHEMA core;

CREATE TABLE raw.assets (
    "asset_id" VARCHAR,
    "asset_type" VARCHAR,
    "design" VARCHAR,
    "station" VARCHAR,
    "parent_id" VARCHAR,
    "track_id" VARCHAR,
    "km_from" DOUBLE PRECISION,
    "km_to" DOUBLE PRECISION,
    "length_km" DOUBLE PRECISION,
    "installed_on" DATE,
    "prior_mt" DOUBLE PRECISION,
    "observed_from" DATE,
    "removed_on" DATE,
    "traffic_share" DOUBLE PRECISION,
    "base_interval_days" DOUBLE PRECISION,
    "extra" VARCHAR,
    "line" BIGINT,
    "load_id" BIGINT
);

CREATE TABLE raw.failures (
    "failed_on" DATE,
    "asset_id" VARCHAR,
    "track_id" VARCHAR,
    "km" DOUBLE PRECISION,
    "failure_id" VARCHAR,
    "defect_code" VARCHAR,
    "found_by" VARCHAR,
    "stage" BIGINT,
    "restored_on" DATE,
    "line" BIGINT,
    "load_id" BIGINT
);

CREATE TABLE raw.tonnage (
    "track_id" VARCHAR,
    "gross_mt" DOUBLE PRECISION,
    "period_start" DATE,
    "period_end" DATE,
    "km_from" DOUBLE PRECISION,
    "km_to" DOUBLE PRECISION,
    "line" BIGINT,
    "load_id" BIGINT
);

CREATE TABLE raw.axle_loads (
    "track_id" VARCHAR,
    "measured_on" DATE,
    "axle_load_t" DOUBLE PRECISION,
    "axles" DOUBLE PRECISION,
    "n_rows" BIGINT,
    "line" BIGINT,
    "load_id" BIGINT
);

CREATE TABLE raw.mileage (
    "asset_id" VARCHAR,
    "read_on" DATE,
    "odometer_km" DOUBLE PRECISION,
    "line" BIGINT,
    "load_id" BIGINT
);

CREATE TABLE raw.inspections (
    "inspected_on" DATE,
    "asset_id" VARCHAR,
    "track_id" VARCHAR,
    "km_from" DOUBLE PRECISION,
    "km_to" DOUBLE PRECISION,
    "line" BIGINT,
    "load_id" BIGINT
);

CREATE TABLE raw.life_data (
    "cohort" VARCHAR,
    "usage" DOUBLE PRECISION,
    "failed" BOOLEAN,
    "usage_to" DOUBLE PRECISION,
    "entry" DOUBLE PRECISION,
    "count" DOUBLE PRECISION,
    "unit" VARCHAR,
    "line" BIGINT,
    "load_id" BIGINT
);

CREATE TABLE raw.failure_counts (
    "cohort" VARCHAR,
    "tonnage_mt" DOUBLE PRECISION,
    "failures_per_km" DOUBLE PRECISION,
    "length_km" DOUBLE PRECISION,
    "line" BIGINT,
    "load_id" BIGINT
);

CREATE TABLE raw.components (
    "design" VARCHAR,
    "block" VARCHAR,
    "component" VARCHAR,
    "quantity" DOUBLE PRECISION,
    "failure_rate_per_1e6h" DOUBLE PRECISION,
    "repair_hours" DOUBLE PRECISION,
    "channels" BIGINT,
    "line" BIGINT,
    "load_id" BIGINT
);

CREATE TABLE raw.signatures (
    "file" VARCHAR,
    "signature" VARCHAR,
    "reading_settings" VARCHAR
);

CREATE TABLE core.assets (
    "asset_id" VARCHAR,
    "asset_type" VARCHAR,
    "design" VARCHAR,
    "station" VARCHAR,
    "parent_id" VARCHAR,
    "track_id" VARCHAR,
    "km_from" DOUBLE PRECISION,
    "km_to" DOUBLE PRECISION,
    "length_km" DOUBLE PRECISION,
    "installed_on" DATE,
    "prior_mt" DOUBLE PRECISION,
    "observed_from" DATE,
    "removed_on" DATE,
    "traffic_share" DOUBLE PRECISION,
    "base_interval_days" DOUBLE PRECISION,
    "extra" VARCHAR,
    "line" BIGINT,
    "load_id" BIGINT,
    "asset_no" BIGINT,
    "parent_no" BIGINT,
    "root_id" VARCHAR,
    "root_no" BIGINT,
    "root_type" VARCHAR,
    "exists_from" DATE
);

CREATE TABLE core.failures (
    "failed_on" DATE,
    "asset_id" VARCHAR,
    "track_id" VARCHAR,
    "km" DOUBLE PRECISION,
    "failure_id" VARCHAR,
    "defect_code" VARCHAR,
    "found_by" VARCHAR,
    "stage" BIGINT,
    "restored_on" DATE,
    "line" BIGINT,
    "load_id" BIGINT,
    "asset_no" BIGINT
);

CREATE TABLE core.tonnage (
    "track_id" VARCHAR,
    "gross_mt" DOUBLE PRECISION,
    "period_start" DATE,
    "period_end" DATE,
    "km_from" DOUBLE PRECISION,
    "km_to" DOUBLE PRECISION,
    "line" BIGINT,
    "load_id" BIGINT,
    "is_summed" BOOLEAN,
    "recency" BIGINT
);

CREATE TABLE core.axle_loads (
    "track_id" VARCHAR,
    "measured_on" DATE,
    "loads_t" DOUBLE PRECISION[],
    "axles" DOUBLE PRECISION[],
    "n_rows" BIGINT,
    "load_id" BIGINT
);

CREATE TABLE core.mileage (
    "asset_id" VARCHAR,
    "read_on" DATE,
    "odometer_km" DOUBLE PRECISION,
    "line" BIGINT,
    "load_id" BIGINT,
    "asset_no" BIGINT
);

CREATE TABLE core.inspections (
    "inspected_on" DATE,
    "asset_id" VARCHAR,
    "track_id" VARCHAR,
    "km_from" DOUBLE PRECISION,
    "km_to" DOUBLE PRECISION,
    "line" BIGINT,
    "load_id" BIGINT,
    "asset_no" BIGINT
);

CREATE TABLE core.life_data (
    "cohort" VARCHAR,
    "usage" DOUBLE PRECISION,
    "failed" BOOLEAN,
    "usage_to" DOUBLE PRECISION,
    "entry" DOUBLE PRECISION,
    "count" DOUBLE PRECISION,
    "unit" VARCHAR,
    "line" BIGINT,
    "load_id" BIGINT
);

CREATE TABLE core.failure_counts (
    "cohort" VARCHAR,
    "tonnage_mt" DOUBLE PRECISION,
    "failures_per_km" DOUBLE PRECISION,
    "length_km" DOUBLE PRECISION,
    "line" BIGINT,
    "load_id" BIGINT
);

CREATE TABLE core.components (
    "design" VARCHAR,
    "block" VARCHAR,
    "component" VARCHAR,
    "quantity" DOUBLE PRECISION,
    "failure_rate_per_1e6h" DOUBLE PRECISION,
    "repair_hours" DOUBLE PRECISION,
    "channels" BIGINT,
    "line" BIGINT,
    "load_id" BIGINT
);

CREATE TABLE core.pending (
    "dataset" VARCHAR,
    "first_day" DATE,
    "last_day" DATE,
    "load_id" BIGINT
);

CREATE TABLE core.cache (
    "name" VARCHAR,
    "fingerprint" VARCHAR,
    "content" VARCHAR
);
