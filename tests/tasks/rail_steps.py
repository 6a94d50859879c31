"""Runs a workspace as far as the defect families and the rail states, and no other step."""

from dataclasses import dataclass, replace

from flows import graph
from flows.session import start_run
from schemas.results import forecasts, states
from schemas.settings.states import StateSettings
from tasks.defect_mix import DefectMix
from tasks.history import History
from tests.workspaces import AS_OF

STEPS = ("usage", "fit", "forecast", "defect_families", "rail_states")
# Keys of [states] that leave no family out, and so spare a test the second and third forecast.
EVERY_FAMILY = f"""
    harmless = []
    renewal_families = {[family.name for family in StateSettings().all_families()]}
"""


@dataclass
class Outcome:
    history: History
    mix: DefectMix
    tables: dict
    findings: list
    lines: list

    def message(self, check_name):
        return " ".join(found.message for found in self.findings if found.check_name == check_name)


def run_rail_steps(root):
    lines, returned = [], {}

    def call(step, *arguments):
        return returned.setdefault(step.name, step(*arguments))

    with start_run(root, as_of=AS_OF, say=lambda line: None) as started:
        graph.load(started)
        steps = [step for step in graph.STEPS if step.name in STEPS]
        graph.carry_out(steps, replace(started, say=lines.append), call)
        wanted = (*states.TABLES, forecasts.FAILURE_FORECAST)
        tables = {table.name: started.store.frame(f"FROM {table.full_name}") for table in wanted}
    return Outcome(returned["usage"], returned["defect_families"], tables, started.findings, lines)
