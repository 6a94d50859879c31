CREATE SCHEMA ops;

CREATE TABLE ops.runs (
    "run_id" VARCHAR,
    "as_of" DATE,
    "kind" VARCHAR,
    "status" VARCHAR,
    "started_at" TIMESTAMP,
    "finished_at" TIMESTAMP,
    "seconds" DOUBLE PRECISION,
    "files_loaded" BIGINT,
    "files_refused" BIGINT,
    "rows_read" BIGINT,
    "message" VARCHAR,
    "railcast_version" VARCHAR
);

CREATE TABLE ops.files (
    "load_id" BIGINT,
    "file" VARCHAR,
    "sheet" VARCHAR,
    "dataset" VARCHAR,
    "status" VARCHAR,
    "message" VARCHAR,
    "rows_read" BIGINT,
    "rows_loaded" BIGINT,
    "rows_rejected" BIGINT,
    "rows_filtered" BIGINT,
    "rows_superseded" BIGINT,
    "rows_added" BIGINT,
    "rows_changed" BIGINT,
    "rows_removed" BIGINT,
    "combine" VARCHAR,
    "read_as" VARCHAR,
    "warnings" VARCHAR,
    "sha256" VARCHAR,
    "modified_at" TIMESTAMP,
    "run_id" VARCHAR,
    "as_of" DATE
);

CREATE TABLE ops.rejected_rows (
    "file" VARCHAR,
    "sheet" VARCHAR,
    "line" BIGINT,
    "column" VARCHAR,
    "value" VARCHAR,
    "reason" VARCHAR,
    "dataset" VARCHAR,
    "stage" VARCHAR,
    "load_id" BIGINT,
    "run_id" VARCHAR,
    "as_of" DATE
);
