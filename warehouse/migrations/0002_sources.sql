CREATE TABLE raw.pulls (
    "name" VARCHAR,
    "pulled_at" TIMESTAMP,
    "last_value" VARCHAR,
    "bookmark" VARCHAR
);

CREATE TABLE raw.mounts (
    "folder" VARCHAR,
    "mount_point" VARCHAR
);
