CREATE OR REPLACE TEMP VIEW changed AS FROM raw.{dataset};

TRUNCATE core.{dataset};

DELETE FROM ops.rejected_rows WHERE dataset = '{dataset}' AND stage = 'matching';
