CREATE SCHEMA history;

-- published_at is NULL for a day that was only backfilled, or whose run died before publishing.
CREATE TABLE history.days (
    "as_of" DATE,
    "published_at" TIMESTAMP
);

CREATE TABLE history.forecasts (
    "level" VARCHAR,
    "entity_id" VARCHAR,
    "asset_type" VARCHAR,
    "horizon_days" BIGINT,
    "expected_failures" DOUBLE PRECISION,
    "failures_lo" DOUBLE PRECISION,
    "failures_hi" DOUBLE PRECISION,
    "run_id" VARCHAR,
    "as_of" DATE
);

-- A row holds from as_of up to, but not on, replaced_on. Both are days of history.days.
CREATE TABLE history.intervals (
    "asset_id" VARCHAR,
    "station" VARCHAR,
    "interval_days" BIGINT,
    "binding_rule" VARCHAR,
    "evidence" VARCHAR,
    "replaced_on" DATE,
    "run_id" VARCHAR,
    "as_of" DATE
);
