"""Runs one state model on a workspace, without the steps that it does not need."""

from dataclasses import dataclass, replace

from flows import graph
from flows.session import start_run
from schemas.results.states import TABLES
from tasks.usage.step import measure
from tests.workspaces import AS_OF


@dataclass
class Outcome:
    history: object
    result: object
    tables: dict
    findings: list
    lines: list

    def flagged(self, check_name):
        return [found.subject for found in self.findings if found.check_name == check_name]

    def message(self, check_name):
        return " ".join(found.message for found in self.findings if found.check_name == check_name)


def run_step(step, root):
    with start_run(root, as_of=AS_OF, say=lambda line: None) as started:
        graph.load(started)
        history = measure(started.store, started.settings, AS_OF)
        lines, findings = [], []
        result = step(replace(started, say=lines.append, findings=findings), history)
        tables = {table.name: started.store.frame(f"FROM {table.full_name}") for table in TABLES}
    return Outcome(history, result, tables, findings, lines)
