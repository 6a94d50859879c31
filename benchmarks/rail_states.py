"""The defect families and rail states against the rest of the same run, on a synthetic network.

    python -m benchmarks.rail_states --stations 500

The second night loads one day's files only, so it is the harder comparison.
"""

import argparse
import tempfile
import time
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.national import FIRST_NIGHT, NEXT_NIGHT
from benchmarks.network import STATIONS, write_network, write_next_day
from flows.job import Engine
from flows.routines import nightly, perform


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stations", type=int, default=500)
    scale = parser.parse_args().stations / STATIONS
    print("| Night | Defect families, CPU s | Rail states | The rest |\n|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        nights = {"First": (write_network, FIRST_NIGHT), "Next": (write_next_day, NEXT_NIGHT)}
        for name, (write, day) in nights.items():
            write(Path(folder), scale, day)
            families, states, rest = _cpu_seconds(Path(folder), day)
            print(f"| {name} | {families:.1f} | {states:.1f} | {rest:.1f} |", flush=True)


def _cpu_seconds(root: Path, day: date) -> tuple[float, float, float]:
    seconds = {}

    def call(step: Any, /, *arguments: Any, **named: Any) -> Any:
        start = time.process_time()
        result = step(*arguments, **named)
        seconds[step.name] = time.process_time() - start
        return result

    engine = Engine(call=call, say=lambda line: None)
    summary = perform(partial(nightly, as_of=day, stations=()), root, engine)
    if summary.exit_status:
        raise RuntimeError(summary.text)
    return seconds.pop("defect_families"), seconds.pop("rail_states"), sum(seconds.values())


if __name__ == "__main__":
    main()
