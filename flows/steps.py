"""The steps and their order, defined once for Prefect and for `--direct`."""

from collections.abc import Callable
from importlib import import_module
from typing import ParamSpec, Protocol, TypeVar

from tasks.run import Run

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


class Call(Protocol):
    """Runs one step: as it is, or as a Prefect task named after it."""

    def __call__(
        self,
        step: Callable[Arguments, Result],
        /,
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Result: ...


def _step(name):  # while we build: a step that is not there yet is skipped
    try:
        return getattr(import_module(f"tasks.{name}"), name)
    except (ImportError, AttributeError) as error:
        message = f"NOT BUILT YET: {name} ({error})"

        def missing(run, *_):
            run.say(message)

        missing.__name__ = name
        return missing


def load(run: Run, call: Call) -> None:
    """From the inbox to clean tables."""
    call(_step("ingest"), run)
    call(_step("validate"), run)


def analyse(run: Run, call: Call) -> None:
    """From clean tables to results, ready to publish."""
    history = call(_step("usage"), run)
    laws = call(_step("fit"), run, history)
    outlook = call(_step("forecast"), run, history, laws) if laws else None
    call(_step("backtest"), run, history)
    call(_step("rail_states"), run, history)
    device_tests = call(_step("devices"), run, history)
    impact = call(_step("axle_loads"), run, history)
    if outlook:
        call(_step("recommend"), run, history, laws, outlook, impact, device_tests)
    call(_step("rank_stations"), run, history)
