"""Speaks for the runs that died, for want of memory perhaps, and could not report it themselves."""

from prefect import Flow, get_client
from prefect.client.schemas.filters import FlowRunFilter
from prefect.client.schemas.objects import FlowRun, StateType
from prefect.states import Crashed, State

from flows.cron import as_in_ledger
from flows.job import report_failure
from flows.session import show_progress
from tasks.publish.alerts import Alerts


def report_crash(flow: Flow, flow_run: FlowRun, state: State) -> None:
    """Prefect calls this in the process that started the run, as long as that one lives."""
    if not flow_run.deployment_id:
        return
    message = f"Its process died: {state.message}"
    show_progress(f"The run failed. {message}")
    kind = "stations" if flow_run.parameters.get("stations") else flow.name
    began = as_in_ledger(flow_run.start_time or flow_run.expected_start_time or state.timestamp)
    report_failure(Alerts.of(flow_run.parameters["directory"], show_progress), kind, message, began)


def close_flow_runs(ids: list[str]) -> None:
    """After a power cut nobody was left to tell Prefect, and they would be Running for ever."""
    if not ids:
        return
    alive = [StateType.RUNNING, StateType.CANCELLING]
    wanted = FlowRunFilter.model_validate({"id": {"any_": ids}, "state": {"type": {"any_": alive}}})
    with get_client(sync_client=True) as client:
        for dead in client.read_flow_runs(flow_run_filter=wanted):
            cause = "It was killed, or its machine stopped."
            client.set_flow_run_state(dead.id, Crashed(message=cause), force=True)
