"""The steps and their order, defined once for Prefect and for `--direct`."""

from collections.abc import Callable
from typing import ParamSpec, Protocol, TypeVar

from tasks.axle_loads import axle_loads
from tasks.backtest import backtest
from tasks.devices import devices
from tasks.fit import fit
from tasks.forecast import forecast
from tasks.ingest import ingest
from tasks.rail_states import rail_states
from tasks.rank_stations import rank_stations
from tasks.recommend import recommend
from tasks.run import Run
from tasks.usage import usage
from tasks.validate import validate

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


def load(run: Run, call: Call) -> None:
    """From the inbox to clean tables."""
    call(ingest, run)
    call(validate, run)


def analyse(run: Run, call: Call) -> None:
    """From clean tables to results, ready to publish."""
    history = call(usage, run)
    laws = call(fit, run, history)
    outlook = call(forecast, run, history, laws)
    call(backtest, run, history)
    call(rail_states, run, history)
    device_tests = call(devices, run, history)
    impact = call(axle_loads, run, history)
    call(recommend, run, history, laws, outlook, impact, device_tests)
    call(rank_stations, run, history)
    run.writer.finish()
