"""How a flow's steps are carried out."""

import operator
from collections.abc import Callable
from dataclasses import dataclass

from flows.session import show_progress
from flows.steps import Call
from tasks.run import Spread
from tasks.threads import in_threads


@dataclass(frozen=True)
class Engine:
    """The defaults are those of `--direct`: plain calls, in this process.

    An unattended run waits its turn for the workspace, and takes its day from the schedule's
    time zone.
    """

    call: Call = operator.call
    say: Callable[[str], None] = show_progress
    spread: Spread = in_threads
    is_unattended: bool = False
