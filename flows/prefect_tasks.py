"""Runs each step as a Prefect task, with the links and the assets that its declaration gives."""

import hashlib
from collections.abc import Iterable
from functools import partial
from typing import Any

from prefect.assets import Asset, AssetProperties, materialize
from prefect.cache_policies import NO_CACHE
from prefect.context import FlowRunContext
from prefect.states import State

from schemas.errors import TransientError
from schemas.table import Table
from tasks.declaration import Declared, Step, name_of
from tasks.run import Run

_RETRY_DELAYS_SECONDS = [3.0, 15.0]


class _BoundStep:
    """Hides a step's arguments and result from Prefect. It would walk through every array in them,
    link tasks by the addresses of their objects, and send the open store along to Dask."""

    def __init__(self, step: Step, run: Run, args: tuple[Any, ...]) -> None:
        self._call = partial(step, run, *args)
        self.result: Any = None

    def carry_out(self) -> None:
        self.result = self._call()

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return object, ()


class StepsAsTasks:
    def __init__(self) -> None:
        self._done: dict[Step, State] = {}

    def __call__(self, step: Step, run: Run, /, *args: Any) -> Any:
        bound = _BoundStep(step, run, args)

        @materialize(
            *_assets(run, step.writes),
            asset_deps=[*_assets(run, step.reads)],
            name=step.name,
            description=step.function.__doc__,
            cache_policy=NO_CACHE,
            persist_result=False,
            retries=len(_RETRY_DELAYS_SECONDS),
            retry_delay_seconds=_RETRY_DELAYS_SECONDS,
            retry_condition_fn=_may_pass,
        )
        def run_step() -> None:
            bound.carry_out()

        # Else Prefect would take all that a needed step wrote to be read by this one.
        if context := FlowRunContext.get():
            context.task_run_assets.clear()
        needed = [state for earlier, state in self._done.items() if step.needs(earlier)]
        self._done[step] = run_step(return_state=True, wait_for=needed)
        self._done[step].result()  # Raises what the step raised.
        return bound.result


def _assets(run: Run, declared: Iterable[Declared]) -> list[Asset]:
    # A digest, since a key may not hold every character that a path may.
    workspace = hashlib.sha256(bytes(run.workspace.root)).hexdigest()[:12]
    return [
        Asset(
            key=f"railcast://{workspace}/{name_of(one).replace('.', '/')}",
            properties=AssetProperties(
                name=f"{run.workspace.root.name}: {name_of(one)}",
                description=one.comment if isinstance(one, Table) else one.__doc__,
            ),
        )
        for one in declared
    ]


def _may_pass(task: object, task_run: object, state: State) -> bool:
    return isinstance(state.data, TransientError)
