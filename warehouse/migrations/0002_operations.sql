ALTER TABLE ops.runs ADD "flow_run_id" VARCHAR;
