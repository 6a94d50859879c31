"""The steps, put in order by what each declares that it reads and writes."""

import operator
from collections.abc import Callable, Sequence
from typing import Any

from tasks.axle_loads.step import axle_loads
from tasks.backtest.step import backtest
from tasks.declaration import Step, name_of
from tasks.defect_families.step import defect_families
from tasks.devices.step import devices
from tasks.fit.step import fit
from tasks.forecast.step import forecast
from tasks.ingest.step import ingest
from tasks.plan_renewals.step import plan_renewals
from tasks.plan_tests.step import plan_tests
from tasks.publish.step import publish
from tasks.rail_states.step import rail_states
from tasks.rank_stations.step import rank_stations
from tasks.recommend.step import recommend
from tasks.run import Run
from tasks.usage.step import usage
from tasks.validate.step import validate

# Runs one step with its arguments: as it is, or as a Prefect task.
Call = Callable[..., Any]


def in_order(steps: Sequence[Step]) -> list[Step]:
    """Each step after those that it needs, and otherwise as listed."""
    written = {name_of(declared) for step in steps for declared in step.writes}
    for step in steps:
        if missing := [name for name in map(name_of, step.reads) if name not in written]:
            raise ValueError(f"{step.name} reads {', '.join(missing)}, which no step writes.")
    ordered, waiting = [], list(steps)
    while waiting:
        ready = [step for step in waiting if not any(map(step.needs, waiting))]
        if not ready:
            raise ValueError(f"These wait for each other: {', '.join(s.name for s in waiting)}.")
        ordered.append(ready[0])
        waiting.remove(ready[0])
    return ordered


# The backtest holds two past years at once, so it comes before any result takes up memory.
STEPS = in_order(
    [
        *(ingest, validate, usage, backtest, fit, forecast, defect_families, rail_states),
        *(devices, axle_loads, recommend, plan_renewals, plan_tests, rank_stations, publish),
    ]
)


def load(run: Run, call: Call = operator.call) -> None:
    """From the inbox to clean tables."""
    carry_out(STEPS[: STEPS.index(validate) + 1], run, call)


def analyse(run: Run, call: Call = operator.call) -> None:
    """From clean tables to results. Each flow publishes them in its own way."""
    carry_out(STEPS[STEPS.index(validate) + 1 : STEPS.index(publish)], run, call)


def carry_out(steps: Sequence[Step], run: Run, call: Call = operator.call) -> None:
    handed: dict[type, object] = {}
    for step in steps:
        returned = call(step, run, *(handed[r] for r in step.reads if isinstance(r, type)))
        handed |= {written: returned for written in step.writes if isinstance(written, type)}
    run.writer.finish()
