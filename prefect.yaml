# Deployments for one workspace on a team's own Prefect server and work pool. `railcast deploy`
# does the same without this file, and for any number of workspaces. See docs/operations.md.
#
#   export RAILCAST_WORKSPACE=/srv/railcast RAILCAST_WORK_POOL=railcast
#   prefect deploy --all
name: railcast

build:
  - flows.deployments.refuse_to_repoint:
      directory: "{{ $RAILCAST_WORKSPACE }}"
      name: railcast # As under `definitions`.

# Nothing is pulled: railcast is installed in the worker's environment.
pull:
  - prefect.deployments.steps.set_working_directory:
      directory: /

definitions:
  shared: &shared
    name: railcast
    parameters:
      directory: "{{ $RAILCAST_WORKSPACE }}"
    work_pool:
      name: "{{ $RAILCAST_WORK_POOL }}"
    concurrency_limit: 1

deployments:
  - <<: *shared
    entrypoint: flows.pipeline.nightly
    schedules:
      - cron: "0 2 * * *"
        timezone: UTC
  - <<: *shared
    entrypoint: flows.pipeline.load
  - <<: *shared
    entrypoint: flows.pipeline.backfill
  - <<: *shared
    entrypoint: flows.pipeline.what_if
