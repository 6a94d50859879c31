"""A step declares what it reads and writes, and is held to it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Concatenate, Generic, ParamSpec, Protocol, TypeVar

import polars as pl

from schemas.checking import checked
from schemas.table import Table
from tasks.memory import return_freed_memory
from tasks.run import Run
from warehouse.access import Access

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


class Handover(Protocol):
    """What a step returns, for later steps to take as an argument."""

    def frames(self) -> Iterable[tuple[Table, pl.DataFrame]]:
        """Its content, beside the declarations that it is checked against."""


Declared = Table | type[Handover]


@dataclass(frozen=True, eq=False)
class Step(Generic[Arguments, Result]):
    """Call it like the function that it wraps.

    Attributes:
        reads: Tables, and handovers in the order of the function's arguments. The step runs
            after all that write them.
        writes: Tables, and the handover that it returns. A result table is written through
            `Run.write` alone, which checks it.
        amends: Tables that it reads and changes as it finds them, which sets no order.
    """

    function: Callable[Concatenate[Run, Arguments], Result]
    reads: tuple[Declared, ...]
    writes: tuple[Declared, ...]
    amends: tuple[Table, ...]

    @property
    def name(self) -> str:
        return self.function.__name__

    def needs(self, other: "Step") -> bool:
        return not set(map(name_of, self.reads)).isdisjoint(map(name_of, other.writes))

    def __call__(self, run: Run, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        if _results(self.reads):
            run.writer.finish()
        results = _results(self.writes)
        changeable = frozenset(map(name_of, self.writes)) - results | set(map(name_of, self.amends))
        access = Access(self.name, changeable | set(map(name_of, self.reads)), changeable)
        limited = replace(run, store=run.store.limited_to(access), unwritten=results)
        returned = self.function(limited, *args, **kwargs)
        if any(isinstance(written, type) for written in self.writes):
            for table, rows in returned.frames():  # type: ignore[attr-defined]
                checked(table, rows)
        return_freed_memory()
        return returned


def step(
    *, reads: Iterable[Declared] = (), writes: Iterable[Declared] = (), amends: Iterable[Table] = ()
) -> Callable[[Callable[Concatenate[Run, Arguments], Result]], Step[Arguments, Result]]:
    return lambda function: Step(function, tuple(reads), tuple(writes), tuple(amends))


def name_of(declared: Declared) -> str:
    return declared.full_name if isinstance(declared, Table) else declared.__name__


def _results(declared: Iterable[Declared]) -> set[str]:
    return {name for name in map(name_of, declared) if name.startswith("marts.")}
